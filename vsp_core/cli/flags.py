"""Turn the declared settings into flags."""

from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any, TypeVar

import click

from vsp_core.i18n import LANGUAGES, _
from vsp_core.model.driving import PRESETS
from vsp_core.model.options import Default, Option, Options, Several, Switch
from vsp_core.model.settings import Settings
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.samples import SAMPLES

Command = TypeVar("Command", bound=click.Command)


def with_input(*more: type[Options]) -> Callable[[Command], Command]:
    """Give a command its INPUT, the flags for reading it, and those of more options."""

    def decorate(command: Command) -> Command:
        about = _("A synthetic sample in place of INPUT: {names}.", names=", ".join(SAMPLES))
        command.params += [
            click.Argument(["inputs"], nargs=-1, type=Path, metavar="INPUT..."),
            click.Option(["--sample"], metavar="NAME", help=about),
        ]
        for options in (*more, ReadOptions):
            for field in fields(options):
                command.params.append(_flag(field.name, field.metadata["option"], field.default))
        if Settings in more:
            command.params.append(_preset_flag())
        command.params.append(language_flag())
        return command

    return decorate


def language_flag() -> click.Option:
    """`main` acts on it earlier, so that the help is translated too."""
    choices = click.Choice(list(LANGUAGES), case_sensitive=False)
    return click.Option(
        ["--language"], type=choices, expose_value=False, help=_("The language of the output.")
    )


def _preset_flag() -> click.Option:
    about = _("The same as --max-driving 10 --driving-break 30/4 --least-pause 15 --max-span 14.")
    return click.Option(["--driver-rules"], type=click.Choice(list(PRESETS), False), help=about)


def _flag(name: str, option: Option, default: Any) -> click.Option:
    text = _("{label}. {help}", label=option.label, help=option.help)
    if isinstance(option.kind, Switch):
        both = f"{option.flag}/--no-{option.flag.removeprefix('--')}"
        return click.Option([both, name], default=None, help=text)
    if shown := option.kind.write(float(default) if isinstance(default, Default) else default):
        text += f"  [{shown}]"
    many = isinstance(option.kind, Several)
    if many:
        text += " " + _("May be repeated.")
    return click.Option(
        [option.flag, name], multiple=many, metavar=option.metavar or "NUMBER", help=text
    )
