"""What it takes for output to look right on any console, Windows's included."""

import shutil
import sys

import click

from vsp_core.model.units import text_width

_WINDOWS_STREAMS = (-11, -12)
"""The numbers by which Windows knows standard output and standard error."""
_ENABLE_VIRTUAL_TERMINAL_PROCESSING = 0x0004


def show_status(text: str = "") -> None:
    """Replace the terminal's current line with a text, or clear it. No escape code is used."""
    if not sys.stderr.isatty():
        return
    # A line that reached the last column would wrap, and could not be replaced.
    width = shutil.get_terminal_size().columns - 1
    while text and text_width(text) > width:
        text = text[:-1]
    click.echo(f"\r{' ' * width}\r{text}", nl=False, err=True)


def enable_escape_codes() -> None:
    """Have a Windows console obey the colours that libraries print, and not show their codes."""
    if sys.platform == "win32":
        import ctypes
        from ctypes import wintypes

        kernel = ctypes.WinDLL("kernel32")
        kernel.GetStdHandle.restype = wintypes.HANDLE
        for stream in _WINDOWS_STREAMS:
            handle, mode = wintypes.HANDLE(kernel.GetStdHandle(stream)), wintypes.DWORD()
            if kernel.GetConsoleMode(handle, ctypes.byref(mode)):
                kernel.SetConsoleMode(handle, mode.value | _ENABLE_VIRTUAL_TERMINAL_PROCESSING)
