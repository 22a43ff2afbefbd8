"""Say which footnote marks stood on a table's times, as a mark may limit a trip to some days."""

from collections.abc import Iterable

from vsp_core.i18n import listing, msg
from vsp_core.readers.findings import Findings
from vsp_core.readers.tables.cells import Cell
from vsp_core.readers.tables.times import plain_stamp


def note_marks(file: str, times: Iterable[Cell], findings: Findings) -> None:
    marks = sorted({stamp.mark for cell in times if (stamp := plain_stamp(cell)) and stamp.mark})
    if marks:
        warning = msg(
            "{file}: the marks on times were passed over: {marks}. If one means that a trip runs "
            "only on some days, remove the trips of other days.",
            file=file,
            marks=listing(marks, most=12),
        )
        has_words = any(char.isalpha() for mark in marks for char in mark)
        (findings.doubts if has_words else findings.warnings).append(warning)
