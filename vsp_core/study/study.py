"""The study, as the pages, the command and programs use it.

The rarer analyses are imported where they are used, so that a plain solve starts quickly.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from vsp_core.analysis.checking import Checked
from vsp_core.analysis.plan import beside_today
from vsp_core.i18n import msg
from vsp_core.model.steps import moving_steps
from vsp_core.model.timetable import Timetable
from vsp_core.model.week import Week
from vsp_core.readers.calendar import ServiceCalendar
from vsp_core.readers.files import load_paths
from vsp_core.readers.options import ReadOptions
from vsp_core.runtime.budget import Budget, Listener
from vsp_core.runtime.jobs import JobRequest
from vsp_core.study.checking import check_study
from vsp_core.study.opening import opened, with_files
from vsp_core.study.state import StudyState
from vsp_core.writers.tables import as_csv, clean_tables, rows_of

if TYPE_CHECKING:
    from vsp_core.analysis.bottleneck import Bottleneck
    from vsp_core.analysis.drivers import Drivers
    from vsp_core.analysis.frontier import Frontier
    from vsp_core.analysis.retime import Retiming, SmallerFleet
    from vsp_core.analysis.route_costs import RouteCosts
    from vsp_core.analysis.saving_tests import SavingTests
    from vsp_core.analysis.shortage import Shortage
    from vsp_core.analysis.variants import Policies, RuleCosts
    from vsp_core.analysis.week import Mileage


@dataclass(frozen=True, eq=False, repr=False)
class Study(StudyState):
    """Everything that a user has brought and chosen, and the plan that was made of it.

    It can't be changed: each method that alters it returns a new one. Bad input raises InputError,
    and a solve that finds no schedule raises NoScheduleError. A `listener` is told of progress.

    >>> study = Study.open(sample="single-depot").with_settings(mu=0).solve()
    >>> study.plan.figures.buses
    45
    """

    @classmethod
    def open(cls, *paths: str | Path, sample: str | None = None, **options: Any) -> Self:
        """Read files, folders or zips, or a sample. A saved workbook brings all that it holds.

        The options are the command's flags for reading, as in `date="2026-06-09"`.
        """
        chosen = ReadOptions(**options)
        if sample is None:
            calendar = ServiceCalendar(tuple(load_paths(paths)), chosen)
        else:
            calendar = ServiceCalendar.of_sample(sample, chosen)
        study = opened(cls(calendar))
        # A table of several day types has a week, even though no day is chosen yet.
        if not study.calendar.findings.day_types:
            study.calendar.on()
        return study

    @classmethod
    def of(cls, timetable: Timetable) -> Self:
        """Start from a timetable, such as one of `Timetable.from_frames`."""
        return cls(ServiceCalendar(given=timetable.upload), steps=timetable.steps)

    def with_files(self, *paths: str | Path) -> Self:
        """Add files, such as garages beside a feed, or the feed beside its workbook."""
        return with_files(self, load_paths(paths))

    def solve(self, listener: Listener | None = None) -> Self:
        """Return the study with the best plan found. A plan that it has already is a candidate."""
        return self.with_result(self._run(self.plan_request(), listener))

    def check(self) -> Checked:
        """Check the duties that were edited in a workbook, or else today's, or else the plan's."""
        return check_study(self)

    def frontier(self, up_to: int | None = None, listener: Listener | None = None) -> "Frontier":
        """Return the cheapest schedule of each size of fleet, from the fewest buses up."""
        from vsp_core.study.saved_analyses import frontier_request

        return self._run(frontier_request(self, up_to, nearby=False), listener)

    def with_tests(self, listener: Listener | None = None) -> Self:
        """Solve if need be, and then run the tests of the saving and keep them."""
        from vsp_core.study.for_the_board import with_tests

        study = self if self.is_current else self.solve(listener)
        return with_tests(study, Budget.start(self.settings, listener))

    def test_saving(self, listener: Listener | None = None) -> "SavingTests":
        """Return the saving with today's rests kept, with slow empty runs, and over the week."""
        from vsp_core.study.saved_analyses import known_tests

        return known_tests(self.with_tests(listener))

    def retime(
        self, max_shift: int = 5, lock: Collection[str] = (), listener: Listener | None = None
    ) -> "Retiming":
        """Return the moves, of at most so many minutes, that would save buses."""
        from vsp_core.analysis.retime import retime

        keywords = {"max_shift": max_shift, "locked": [lock] if isinstance(lock, str) else lock}
        return self._run(JobRequest(retime, self.timetable, self.settings, keywords), listener)

    def with_retiming(self, retiming: "Retiming", fleet: "SmallerFleet | None" = None) -> Self:
        """Take a retiming's moves as steps, and its schedule as the plan. By default, its best."""
        fleet = fleet or retiming.best
        moved = self.changed(steps=(*self.steps, *moving_steps(fleet.shifts)))
        result = beside_today(fleet.result, moved.timetable, self.settings)
        return moved.with_result(result, msg("The fewest buses"))

    def with_drivers(self, listener: Listener | None = None) -> Self:
        """Plan the buses without the drivers' rules, if that is still to do, and then the shifts."""
        from vsp_core.analysis.drivers import CrewComparison, keeps_drivers, plan_drivers
        from vsp_core.study.saved_analyses import crews_request, known_drivers

        is_apart = replace(self.settings, drivers_apart=True)
        study = (
            self
            if is_apart.for_buses() == self.settings.for_buses()
            else self.changed(settings=is_apart)
        )
        if (known := known_drivers(study)) and known.settings == is_apart:
            return study
        result = study.current.result if study.current else None
        result = None if result and keeps_drivers(result) else result
        found = plan_drivers(study.timetable, is_apart, Budget.start(is_apart, listener), result)
        study = study if result else study.with_result(found.result)
        return study.with_analysis(crews_request(study), CrewComparison(found), is_partial=True)

    def drivers(self, listener: Listener | None = None) -> "Drivers":
        """Return the fewest drivers' shifts that cover the plan."""
        from vsp_core.study.saved_analyses import known_drivers

        found = known_drivers(self.with_drivers(listener))
        assert found is not None
        return found

    def shortage(self, available: int, listener: Listener | None = None) -> "Shortage":
        """Return the trips that it hurts least to drop with only so many drivers."""
        from vsp_core.analysis.shortage import with_fewer_drivers

        found = self.drivers(listener)
        budget = Budget.start(found.settings, listener)
        return with_fewer_drivers(self.timetable, found.settings, budget, found, available)

    def with_week(self, listener: Listener | None = None) -> Self:
        """Plan seven days from the chosen date, or a table's day types, and keep them."""
        from vsp_core.analysis.week import plan_week
        from vsp_core.readers.week import read_week
        from vsp_core.study.saved_analyses import known_week, week_request

        if known_week(self):
            return self
        days = read_week(self.calendar, self.steps)
        study = self.changed(calendar=days.calendar)
        result = study.current.result if study.current else None
        settings = result.settings if result else study.settings
        week = plan_week(days, settings, Budget.start(settings, listener), result)
        if result is None:
            planned = week.plans[[day.timetable for day in week.days].index(days.planned)]
            assert planned is not None
            study = study.with_result(planned)
        return study.with_analysis(week_request(study), week)

    def week(self, listener: Listener | None = None) -> Week:
        """Return the week's fleet, and the rotation that deals its duties to buses."""
        from vsp_core.study.saved_analyses import known_week

        found = known_week(self.with_week(listener))
        assert found is not None
        return found

    def compare_mileage(self, listener: Listener | None = None) -> "Mileage":
        """Return the week with even mileage within each day, and with the rotation alone."""
        from vsp_core.analysis.week import compare_mileage

        study = self.with_week(listener)
        return self._run(study.request(compare_mileage, week=study.week()), listener)

    def policies(self) -> "Policies":
        """Return the fleet under each policy on empty running and on layovers."""
        from vsp_core.analysis.variants import policies

        return self._run(self.request(policies))

    def rule_costs(self) -> "RuleCosts":
        """Return the plan without each rule in turn."""
        from vsp_core.analysis.variants import rule_costs

        return self._run(self.request(rule_costs))

    def bottleneck(self) -> "Bottleneck":
        """Return the trips that force the fleet's size."""
        from vsp_core.analysis.bottleneck import bottleneck

        return self._run(self.request(bottleneck))

    def route_costs(self) -> "RouteCosts":
        """Return what planning without each route would free."""
        from vsp_core.analysis.route_costs import route_costs

        return self._run(self.request(route_costs))

    def save(
        self,
        path: str | Path,
        of: str = "plan",
        listener: Listener | None = None,
        *,
        appendix: bool = True,
    ) -> None:
        """Write a workbook (.xlsx), movements (.csv), a GTFS feed (.zip) or a report (.html).

        With `of="shifts"`, the CSV and the HTML are the drivers' sheets. With `of="week"`, the
        feed has the blocks of seven days. Without `appendix`, the report is the board's two pages.
        """
        from vsp_core.study import exports

        export = exports.export_for(self, Path(path), of)
        data = (
            exports.report(self, appendix, listener) if export is exports.report else export(self)
        )
        exports.write_file(Path(path), data)

    def convert(self, folder: str | Path) -> list[Path]:
        """Write the input as clean tables, estimates included, and return their paths."""
        from vsp_core.study.exports import write_file

        with_delays = replace(self.timetable, trips=self.timetable.trips_with_delays)
        tables = {Path(folder, f"{name}.csv"): t for name, t in clean_tables(with_delays).items()}
        for path, table in tables.items():
            write_file(path, as_csv(rows_of(table)))
        return list(tables)

    def _run(self, request: JobRequest, listener: Listener | None = None) -> Any:
        return request.run(Budget.start(request.settings, listener))
