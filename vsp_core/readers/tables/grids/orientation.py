"""Tell which way the trips of a grid run: along its rows, or down its columns."""

from collections import Counter

from vsp_core.readers.tables import vocabulary
from vsp_core.readers.tables.cells import Cell, NumberedRow
from vsp_core.readers.tables.grids.blocks import is_timed
from vsp_core.readers.tables.grids.grid import Grid
from vsp_core.readers.tables.table import as_text
from vsp_core.readers.tables.times import is_clock_like

_STOP_WORDS = {"stop", "stops", "stopname", "station", "stations", "站名", "站牌", "站点", "停留所"}


def orient(
    block: list[NumberedRow], chosen: dict[str, list[str]], stops_down: bool | None
) -> Grid | None:
    """Return the block read the likelier way, or the way that the user gave. None if it is no grid."""
    width = max(len(cells) for _, cells in block)
    rows = [(number, cells + [""] * (width - len(cells))) for number, cells in block]
    timed = next(at for at, (_, cells) in enumerate(rows) if is_timed(cells))
    is_chosen = stops_down is not None
    grids = []
    if timed and not stops_down:
        above = rows[timed - 2][1] if timed > 1 else ()
        grids.append(Grid(rows[timed - 1][1], rows[timed:], chosen, above, is_chosen=is_chosen))
    if stops_down is not False:
        labels, columns = _stops_and_trips([cells for _, cells in rows], timed, is_chosen)
        trips = [(rows[timed][0], cells) for cells in columns if any(cells)]
        grids.append(Grid(labels, trips, chosen, stops_down=True, is_chosen=is_chosen))
    # In a tie the first wins, and a corner such as "Stop" heads the column below it.
    if timed and _heads_stops(rows[timed - 1][1][0]):
        grids.reverse()
    return min((grid for grid in grids if grid.is_sound), key=Grid.strangeness, default=None)


def _heads_stops(cell: Cell) -> bool:
    return vocabulary.squash(as_text(cell)) in _STOP_WORDS


def _stops_and_trips(
    rows: list[list[Cell]], timed: int, is_chosen: bool
) -> tuple[list[Cell], list[list[Cell]]]:
    """Split the columns into that of the stops' names, and those of the trips.

    Codes or distances may stand beside the names. But two columns of places are the ends of
    ordinary trips, so the rows above the times must show which holds the stops.
    """
    columns = [list(column) for column in zip(*rows, strict=True)]
    with_times = (at for at, cells in enumerate(columns) if any(map(is_clock_like, cells[timed:])))
    beside = columns[: next(with_times, 0)]
    names = next((cells for cells in beside if any(map(_heads_stops, cells[:timed]))), None)
    if names is None and beside and (is_chosen or (timed and not any(beside[0][:timed]))):
        names = max(beside, key=lambda cells: sum(map(str.isalpha, "".join(map(as_text, cells)))))
    # A trip passes a stop at most on its way out and on its way back.
    if len(beside) < 2 or names is None or max(Counter(names[timed:]).values()) > 2:
        return columns[0], columns[1:]
    labels = [
        name or next(filter(None, (cells[at] for cells in beside)), "")
        for at, name in enumerate(names)
    ]
    return labels, columns[len(beside) :]
