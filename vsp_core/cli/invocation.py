"""What a command was given: a study with its flags laid over it, and the files to write."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from vsp_core.cli import terminal
from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, _, msg
from vsp_core.model.driving import DRIVER_LIMITS
from vsp_core.model.money import Carrier
from vsp_core.model.settings import Settings
from vsp_core.model.steps import RemoveTrips
from vsp_core.readers.options import ReadOptions
from vsp_core.reporting import edits
from vsp_core.reporting.summary import together
from vsp_core.study.study import Study


class Invocation:
    """Flags win over a saved workbook's settings."""

    def __init__(
        self,
        inputs: tuple[Path, ...],
        sample: str | None,
        leave_out: tuple[str, ...] = (),
        driver_rules: str | None = None,
        **flags: Any,
    ) -> None:
        if bool(inputs) == (sample is not None):
            raise click.UsageError(_("Give INPUT, or else --sample NAME."))
        given = {name: value for name, value in flags.items() if value not in (None, ())}
        if driver_rules or given.keys() & DRIVER_LIMITS:
            # Rules that are typed bind this command's duties, whatever a saved study said.
            given.setdefault("drivers_apart", False)
        settings, carrier = Settings.among(given), Carrier.among(given)
        Settings(**settings), Carrier(**carrier)  # Bad flags are refused before any file is read.
        study = Study.open(*inputs, sample=sample, **ReadOptions.among(given))
        study = study.with_settings(driver_rules=driver_rules, **settings, **carrier)
        self.study = study.with_step(RemoveTrips(leave_out)) if leave_out else study
        self._inputs = inputs

    def to_plan(self, out: Sequence[Path] = (), of: str = "plan") -> Study:
        """Return the study for a command that plans. Refuse now what could only fail afterwards."""
        sheets = self.study.sheet_edits
        for path in out:
            from vsp_core.study.exports import export_for

            export_for(self.study, path, of)
            # A workbook holds all that it replaces. Edits by hand, or other input, would be lost.
            is_saved_again = path.suffix.lower() == ".xlsx" and self.study.calendar.findings.saved
            if not is_saved_again or (sheets and sheets.has_edits):
                self.refuse_to_overwrite(path)
        terminal.print_warnings(self._of_edited_sheets())
        return self.study

    def refuse_to_overwrite(self, path: Path) -> None:
        """Raise InputError if the path is one of the files that were read."""
        names = {file.name for file in self.study.calendar.files}
        read = [each / name if each.is_dir() else each for each in self._inputs for name in names]
        if path.exists() and any(each.exists() and each.samefile(path) for each in read):
            cause = msg("This would overwrite the input.")
            raise InputError(Fault(cause, msg("Choose another name."), str(path)))

    def _of_edited_sheets(self) -> list[Message]:
        if (sheets := self.study.sheet_edits) is None or sheets.duties is None:
            return list(sheets.notes if sheets else ())
        edited = msg("The workbook's duties were edited by hand.")
        afresh = msg(
            "A new plan may not keep those edits. To see them checked, run vsp check. To carry on "
            "with them, upload the workbook to the dashboard."
        )
        return [together(edited, edits.of_check(self.study.check()), afresh), *sheets.notes]
