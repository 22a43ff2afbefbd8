"""The dashboard. Start it with `python run.py`, or `vsp` once installed."""

from pages.ui.shell import run_shell

run_shell()
