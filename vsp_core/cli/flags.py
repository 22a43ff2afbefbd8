"""Turn the declared settings into flags, and the flags back into a request."""

from collections.abc import Callable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, TypeVar

import click

from vsp_core.cli import terminal
from vsp_core.cli.checking import unused_edits
from vsp_core.i18n import LANGUAGES, _
from vsp_core.model.driving import DRIVER_LIMITS, PRESETS
from vsp_core.model.money import Carrier
from vsp_core.model.options import Default, Option, Options, Several, Switch
from vsp_core.model.project import Project
from vsp_core.model.settings import Settings
from vsp_core.model.steps import RemoveTrips, revised
from vsp_core.readers.assembly import assemble
from vsp_core.readers.files import load_paths
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.reading import Reading, read_files
from vsp_core.readers.samples import SAMPLES, sample_files
from vsp_core.writers.read_back import read_back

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


class Request:
    """The input and the settings that a command was given. Flags win over a saved project's."""

    def __init__(
        self, inputs: tuple[Path, ...], sample: str | None, uses_edits: bool = False, **flags: Any
    ) -> None:
        if bool(inputs) == (sample is not None):
            raise click.UsageError(_("Give INPUT, or else --sample NAME."))
        given = {name: value for name, value in flags.items() if value not in (None, ())}
        given = PRESETS.get(given.get("driver_rules", ""), {}) | given
        if given.keys() & DRIVER_LIMITS:
            # Rules that are typed bind this command's duties, whatever a saved project said.
            given.setdefault("drivers_apart", False)

        def those_of(options: type[Options]) -> dict[str, Any]:
            return {name: given[name] for name in options.declared() if name in given}

        # Bad flags are refused before any file is read.
        Settings(**those_of(Settings)), Carrier(**those_of(Carrier))
        self.options = ReadOptions(**those_of(ReadOptions))
        self.paths = inputs
        self.files = load_paths(inputs) if sample is None else sample_files(sample)
        reading = self._read()
        self.findings = reading.findings
        self.timetable = assemble(reading.draft, self.options)
        if leave_out := given.get("leave_out"):
            step = RemoveTrips(leave_out)
            step.applied(self.timetable)  # A trip that isn't there is refused, not passed over.
            self.timetable = revised(self.timetable.upload, (*self.timetable.steps, step))
        self.is_feed = reading.findings.is_gtfs
        self.read_back = read_back(reading.draft)
        self.is_saved_project = reading.draft.saved is not None
        saved = reading.draft.saved or Project(self.timetable)
        self.settings = replace(saved.settings, **those_of(Settings))
        carrier = replace(saved.carrier, **those_of(Carrier))
        carrier = replace(carrier, company=carrier.company or reading.findings.company)
        self.project = replace(
            saved, timetable=self.timetable, settings=self.settings, carrier=carrier
        )
        if not uses_edits:
            terminal.print_warnings(unused_edits(self))

    def _read(self) -> Reading:
        return read_files(self.files, self.options)
