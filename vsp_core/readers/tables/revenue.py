"""Read the revenue column of the routes table, and match its routes to those of the trips."""

import math
import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import listing, msg
from vsp_core.readers.findings import BadRowError, Findings
from vsp_core.readers.tables.cells import Cell
from vsp_core.readers.tables.routes import other_names
from vsp_core.readers.tables.table import Row, Table

LARGEST_REVENUE = 1e12
_CURRENCY = r"(?:[A-Z]{0,2}[$€£¥]|NTD|TWD|USD|EUR|GBP|CAD|AUD|JPY|CNY|元|円)"
_AROUND_AN_AMOUNT = re.compile(rf"^{_CURRENCY} ?(?=[-\d])|(?<=\d) ?{_CURRENCY}$")
_OTHER_MEASURE = re.compile(
    r"year|annu|month|week(?!day|end)|trip|thousand|million|000|\b(k|yr|pa)\b|[年月週周萬万千億趟]",
    re.IGNORECASE,
)
"""In a header, a sign that the amounts are not of one day, or not in whole units of money."""


def read_revenue(
    tables: Sequence[Table], routes: Collection[str], findings: Findings
) -> dict[str, float]:
    """Return the day's revenue of those of `routes` that have one. A note names rows of any other."""
    names = other_names(routes, findings)
    given: dict[str, tuple[Row, float]] = {}
    unmatched = []
    for row in _rows_with_revenue(tables):
        with findings.row(row.table.file, row.number):
            amount, name = _read_amount(row), row.required("route")
            route = name if name in routes else names.get(name.casefold())
            if route is None:
                unmatched.append(name)
            elif route in given:
                raise _given_twice(route, given[route][0])
            else:
                given[route] = row, amount
    if unmatched:
        note = msg(
            "The revenue of these routes is not counted, as no trip of the day is of them: {routes}.",
            routes=listing(dict.fromkeys(unmatched), most=len(unmatched)),
        )
        findings.warnings.append(note)
    lacking = [route for route in routes if route and route not in given]
    if lacking and any("revenue" in table.columns for table in tables):
        note = msg("No revenue is given for these routes: {routes}.", routes=listing(lacking, 20))
        findings.warnings.append(note)
    return {route: amount for route, (_, amount) in given.items()}


def _rows_with_revenue(tables: Sequence[Table]) -> Iterator[Row]:
    for table in tables:
        if (column := table.columns.get("revenue")) is None:
            continue
        if _OTHER_MEASURE.search(column.header):
            cause = msg(
                'The column "{column}" seems not to hold the whole amounts of one day.',
                column=column.header,
            )
            remedy = msg('Give each route\'s revenue for one day in full, headed "revenue".')
            raise InputError(Fault(cause, remedy, table.file))
        plain = [
            (
                number,
                [_bare(cell) if at == column.position else cell for at, cell in enumerate(row)],
            )
            for number, row in table.cells
        ]
        yield from (row for row in replace(table, cells=plain) if not row.is_blank("revenue"))


def _bare(cell: Cell) -> Cell:
    """Return an amount without its currency."""
    if not isinstance(cell, str):
        return cell
    return _AROUND_AN_AMOUNT.sub("", unicodedata.normalize("NFKC", cell))


def _read_amount(row: Row) -> float:
    amount = row.amount("revenue", -math.inf, math.inf) or 0.0
    if not 0 <= amount <= LARGEST_REVENUE:
        cause = msg("\"{value}\" can't be a day's revenue.", value=row.text("revenue"))
        raise BadRowError(cause, msg("Give the fares and subsidy, without taking off any costs."))
    return amount


def _given_twice(route: str, first: Row) -> BadRowError:
    cause = msg(
        "The revenue of route {route} is already on row {row} of {file}.",
        route=route,
        row=first.number,
        file=first.table.file,
    )
    return BadRowError(cause, msg("Give the whole route's revenue on one row only."))
