"""The layouts of a sheet. Each says how well it fits, and the best reads the sheet into a table."""

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import listing, msg
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.tables.cells import Sheet
from vsp_core.readers.tables.headers import Heading
from vsp_core.readers.tables.layouts.hours import HoursAndMinutes
from vsp_core.readers.tables.layouts.layout import Fit, Layout
from vsp_core.readers.tables.layouts.matrix import Matrix
from vsp_core.readers.tables.layouts.printed import PrintedTimetable, StopsAcross, StopsDown
from vsp_core.readers.tables.layouts.rows import Rows
from vsp_core.readers.tables.layouts.stop_rows import StopRows

_DETECTED: tuple[type[Layout], ...] = Rows, StopRows, HoursAndMinutes, Matrix, PrintedTimetable
"""Of two that fit equally well, the first wins."""
LAYOUTS: dict[str, type[Layout]] = {
    layout.name: layout
    for layout in (Rows, StopRows, StopsAcross, StopsDown, HoursAndMinutes, Matrix)
}
"""Those that the user can choose."""


def best_layout(sheet: Sheet, heading: Heading, options: ReadOptions) -> Layout | None:
    """Return the layout that the user chose, or else the best. None if it does not fit."""
    if (name := sheet.choice(options.layout)) is None:
        candidates = [layout(sheet, heading, options) for layout in _DETECTED]
    elif name in LAYOUTS:
        candidates = [LAYOUTS[name](sheet, heading, options, is_chosen=True)]
    else:
        cause = msg('"{name}" is not a layout.', name=name)
        remedy = msg("Choose one of: {choices}.", choices=listing(LAYOUTS, most=len(LAYOUTS)))
        raise InputError(Fault(cause, remedy, sheet.file))
    fits = [candidate.fit() for candidate in candidates]
    return candidates[fits.index(max(fits))] if max(fits) > Fit.NONE else None
