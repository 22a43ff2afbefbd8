"""Give each row of the trips tables an id of its own."""

from vsp_core.i18n import msg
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
    ids = _by_route(rows, ids, findings)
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


def _are_distinct(ids: list[str]) -> bool:
    return len(set(ids) - {""}) == len(ids) - ids.count("")
