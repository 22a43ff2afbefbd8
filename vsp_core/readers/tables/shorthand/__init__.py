"""Spell out a table's shorthand, so that each row is one trip on the 24-hour clock."""

from vsp_core.readers.findings import Findings
from vsp_core.readers.tables.shorthand.bands import with_bands_expanded
from vsp_core.readers.tables.shorthand.half_days import on_24_hour_clock
from vsp_core.readers.tables.shorthand.repeats import with_repeats_filled
from vsp_core.readers.tables.shorthand.returns import with_return_trips
from vsp_core.readers.tables.table import Table

_STEPS = with_return_trips, on_24_hour_clock, with_bands_expanded, with_repeats_filled


def spelt_out_trips(table: Table, findings: Findings) -> Table:
    """Return the table after each step. One that finds no shorthand of its kind changes nothing."""
    for step in _STEPS:
        table = step(table, findings)
    return table
