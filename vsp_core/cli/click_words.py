"""Put Click's own words, in the help and in usage errors, in the command's language."""

import re
from importlib import import_module

import click

from vsp_core.i18n import language, msg, translated
from vsp_core.model.units import text_width

WORDS = (
    msg("Usage:"),
    msg("Options"),
    msg("Commands"),
    msg("required"),
    msg("Aborted!"),
    msg("Show the version and exit."),
    msg("Show this message and exit."),
    msg("Error: {message}"),
    msg("Try '{command} {option}' for help."),
    msg("Invalid value for {param_hint}: {message}"),
    msg("Missing option"),
    msg("No such option {name!r}."),
    msg("No such command {name!r}."),
    msg("Did you mean {possibility}?"),
    msg("(Did you mean one of: {possibilities}?)"),
    msg("Option {name!r} does not take a value."),
    msg("Option {name!r} requires an argument."),
    msg("{value!r} is not a valid {number_type}."),
    msg("{value!r} is not one of {choices}."),
    msg("{value} is not in the range {range}."),
)
"""Those that this command can show, for the catalogue. Any that Click rewords stay in English."""


def translate_click() -> None:
    """Click asks gettext's global catalogue, which follows the system and not --language."""
    if language() == "en":
        return
    for name in "core", "decorators", "exceptions", "formatting", "parser", "types":
        vars(import_module(f"click.{name}")).update(
            _=translated, ngettext=lambda one, many, count: translated(one if count == 1 else many)
        )
    vars(click.formatting).update(wrap_text=_wrap)


def _wrap(
    text: str,
    width: int = 78,
    initial_indent: str = "",
    subsequent_indent: str = "",
    preserve_paragraphs: bool = False,
) -> str:
    """Click counts characters, but a Chinese one takes two columns, and a line may end after it."""
    lines = [initial_indent]
    for word in re.findall(r"(?:（?[!-~]+|（?.)[，。、；：）」]*", text):
        if text_width(lines[-1] + word) > width and lines[-1].strip():
            lines.append(subsequent_indent + word.lstrip())
        else:
            lines[-1] += word
    return "\n".join(map(str.rstrip, lines))
