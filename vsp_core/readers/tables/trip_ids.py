"""Give each row of the trips tables an id of its own."""

from vsp_core.i18n import listing, msg
from vsp_core.readers.findings import Findings
from vsp_core.readers.tables.table import Row


def trip_ids(rows: list[Row], findings: Findings) -> list[str]:
    """Return each row's id. A trip without one is named by its position."""
    ids = [row.text("trip_id") for row in rows]
    if "" not in ids and _are_distinct(ids):
        return ids
    # Sheets of one workbook often number their trips from 1 each.
    uses = {(given, row.table.title) for row, given in zip(rows, ids, strict=True) if given}
    if len(uses) > len(set(ids) - {""}):
        ids = [given and f"{row.table.title}/{given}" for row, given in zip(rows, ids, strict=True)]
        findings.warnings.append(
            msg("Sheets share trip ids, so each id starts with its sheet's name.")
        )
    ids = _numbered_again(rows, _by_route(rows, ids, findings), findings)
    taken = set(ids)
    for position in (position for position, given in enumerate(ids) if not given):
        ids[position] = f"T{position + 1}"
        while ids[position] in taken:
            ids[position] += "'"
    return ids


def _by_route(rows: list[Row], ids: list[str], findings: Findings) -> list[str]:
    """Trips are often numbered afresh in each route, or in each of its directions."""
    if _are_distinct(ids):
        return ids
    for names in ("subroute",), ("route",), ("route", "direction"):
        longer = [
            given and "/".join(filter(None, [*map(row.text, names), given]))
            for row, given in zip(rows, ids, strict=True)
        ]
        if _are_distinct(longer):
            findings.warnings.append(
                msg("Routes or directions share trip ids, so each id starts with its own.")
            )
            return longer
    return ids


def _numbered_again(rows: list[Row], ids: list[str], findings: Findings) -> list[str]:
    """Add -2, -3 and so on to an id that comes again. A trip that is listed twice stays a fault."""
    if _are_distinct(ids):
        return ids
    taken, unique, renamed, suspect = set(ids), [], [], []
    latest: dict[str, tuple[Row, int]] = {}
    given_to: dict[tuple[str, ...], str] = {}
    for row, given in zip(rows, ids, strict=True):
        trip = given, *map(row.text, ("origin", "destination", "departure"))
        new, count = given_to.get(trip, given), 1
        if given and given in latest and trip not in given_to:
            before, count = latest[given]
            while new in taken:
                count += 1
                new = f"{given}-{count}"
            taken.add(new)
            renamed.append(f"{given} → {new}")
            if _may_be_one_trip(before, row):
                suspect.append(given)
        if trip not in given_to:
            given_to[trip], latest[given] = new, (row, count)
        unique.append(new)
    if renamed:
        note = msg("Trip ids that come again were made unique: {ids}.", ids=listing(renamed))
        findings.warnings.append(note)
    if suspect:
        doubt = msg(
            "Rows with the same id were planned as separate trips, but may be the legs of one trip, "
            "or one trip on different days: {ids}. Keep one row for each trip of the day.",
            ids=listing(dict.fromkeys(suspect)),
        )
        findings.doubts.append(doubt)
    return unique


def _may_be_one_trip(before: Row, row: Row) -> bool:
    """Tell whether a row runs the same way as an earlier one, or goes on from where that ended."""
    (start, end), (origin, destination) = (
        (each.text("origin"), each.text("destination")) for each in (before, row)
    )
    goes_on = row.number == before.number + 1 and origin == end and destination != start
    is_same_bus = before.text("current_duty") == row.text("current_duty")
    return is_same_bus and (goes_on or (origin, destination) == (start, end))


def _are_distinct(ids: list[str]) -> bool:
    return len(set(ids) - {""}) == len(ids) - ids.count("")
