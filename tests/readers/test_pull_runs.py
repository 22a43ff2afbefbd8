"""Today's duties are joined only if their own runs from and to the depot leave time for it."""

import pytest

from tests.readers.helpers import lines, read
from vsp_core import Settings, solve
from vsp_core.writers.tables import as_csv, clean_tables, rows_of


@pytest.mark.parametrize(
    ("pulls_out", "leaves", "today"), [("09:24", "09:49", 2), ("09:25", "09:50", 1)]
)
@pytest.mark.parametrize("goal", ["paper", "money"])
def test_a_bus_that_is_still_pulling_in_cannot_take_the_next_duty(pulls_out, leaves, today, goal):
    timetable = read(
        lines(
            "block,type,origin,destination,departure,arrival",
            "x,pull out,G,A,07:45,08:00",
            "x,service,A,B,08:00,09:00",
            "x,pull in,B,G,09:00,09:25",
            f"y,pull out,G,B,{pulls_out},{leaves}",
            f"y,service,B,A,{leaves},11:00",
            "y,pull in,A,G,11:00,11:15",
        )
    )
    written = {
        f"{name}.csv": as_csv(rows_of(table)) for name, table in clean_tables(timetable).items()
    }
    for each in timetable, read(written):
        result = solve(each, Settings(goal=goal, max_late=100))
        assert (result.figures.buses, result.today.figures.buses) == (1, today)
