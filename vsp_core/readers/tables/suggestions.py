"""Suggest what the columns of a sheet that was not understood mean, from their values alone."""

from itertools import combinations

from vsp_core.readers.options import Pair
from vsp_core.readers.tables.times import plain_stamp
from vsp_core.readers.understood import Understood


def suggested_columns(sheet: Understood) -> list[Pair]:
    """Return choices for a trip's two places and two times, or none if they don't stand out.

    They are only offered. Nothing is read by them until the user agrees.
    """
    rows = [cells for _, cells in sheet.first_rows if sum(bool(plain_stamp(c)) for c in cells) > 1]
    values = {
        key: [cells[at] for cells in rows if at < len(cells) and cells[at]]
        for at, (key, _) in enumerate(sheet.columns)
    }
    filled = {key: cells for key, cells in values.items() if len(cells) > len(rows) / 2}
    times = [key for key, cells in filled.items() if all(map(plain_stamp, cells))]
    others = [key for key in filled if key not in times]

    def places_in_common(pair: tuple[str, str]) -> int:
        one, other = (filled[key] for key in pair)
        return 0 if one == other else len(set(one) & set(other))

    # Buses leave from the places at which they arrive.
    places = max(combinations(others, 2), key=places_in_common, default=None)
    if len(times) != 2 or places is None or not (places_in_common(places) or len(others) == 2):
        return []
    names = "origin", "destination", "departure", "arrival"
    return [Pair(name, key) for name, key in zip(names, (*places, *times), strict=True)]
