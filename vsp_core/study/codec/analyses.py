"""The tests of the saving, the week and the shifts.

The last two pass their checkers again whenever they are opened.
"""

import datetime
from typing import Any

from vsp_core.analysis.drivers import CrewComparison, Drivers, Staffed
from vsp_core.analysis.saving_tests import SavingTest, SavingTests
from vsp_core.errors import NoScheduleError
from vsp_core.model.night_checker import rotation_faults
from vsp_core.model.result import Result
from vsp_core.model.schedule import Activity, Movement
from vsp_core.model.settings import Settings
from vsp_core.model.shift_checker import shift_faults
from vsp_core.model.shifts import Crew, Shift, Work, work_of
from vsp_core.model.timetable import Timetable
from vsp_core.model.week import Day, Fleet, Line, Week
from vsp_core.readers.packed import pack_text, unpack_text
from vsp_core.study.codec.parts import PartReader, PartWriter
from vsp_core.study.codec.results import (
    decode_result,
    decode_timetable,
    encode_result,
    encode_timetable,
)


def encode_tests(_writer: PartWriter, tests: SavingTests) -> list[SavingTest]:
    return list(tests.cases)


def decode_tests(_reader: PartReader, saved: list[list[Any]]) -> SavingTests:
    return SavingTests(tuple(SavingTest(*case) for case in saved))


def encode_week(writer: PartWriter, week: Week) -> dict[str, Any]:
    days = [
        {
            "weekday": day.weekday,
            "date": day.date and day.date.isoformat(),
            "timetable": day.timetable and writer.name(day.timetable, encode_timetable),
            "plan": plan and writer.name(plan, encode_result),
        }
        for day, plan in zip(week.days, week.plans, strict=True)
    ]
    return {
        "days": days,
        "rotation": [
            [[duty and duty.id for duty in line.duties], line.next_week] for line in week.rotation
        ],
        "fleet": vars(week.fleet),
        "todays_fleet": week.todays_fleet and vars(week.todays_fleet),
        "warnings": list(map(pack_text, week.warnings)),
        "doubts": list(map(pack_text, week.doubts)),
    }


def decode_week(reader: PartReader, saved: dict[str, Any]) -> Week:
    """Raise ValueError if a bus can't get from one day to the next."""
    days = tuple(
        Day(
            day["weekday"],
            day["date"] and datetime.date.fromisoformat(day["date"]),
            day["timetable"] and reader.load(day["timetable"], decode_timetable),
        )
        for day in saved["days"]
    )
    plans = tuple(day["plan"] and reader.load(day["plan"], decode_result) for day in saved["days"])
    duties = [{duty.id: duty for duty in plan.schedule} if plan else {} for plan in plans]
    rotation = tuple(
        Line(tuple(of_day.get(name) for of_day, name in zip(duties, names, strict=True)), next_week)
        for names, next_week in saved["rotation"]
    )
    week = Week(
        days,
        plans,
        rotation,
        Fleet(**saved["fleet"]),
        saved["todays_fleet"] and Fleet(**saved["todays_fleet"]),
        tuple(map(unpack_text, saved["warnings"])),
        tuple(map(unpack_text, saved["doubts"])),
    )
    if faults := rotation_faults(week):
        raise ValueError(faults[0])
    return week


def encode_crews(writer: PartWriter, crews: CrewComparison) -> dict[str, Any]:
    def encoded(way: Drivers | NoScheduleError) -> dict[str, Any]:
        if isinstance(way, NoScheduleError):
            return {"refusal": pack_text(way.reason), "proven": way.status == "infeasible"}
        return {
            "result": writer.name(way.result, encode_result),
            "settings": way.settings.as_text(),
            "crew": _pack_crew(way.crew),
            "today": way.today and _pack_crew(way.today.crew),
            "warnings": list(map(pack_text, way.warnings)),
        }

    return {name: encoded(way) for name, way in crews._asdict().items() if way}


def decode_crews(reader: PartReader, saved: dict[str, Any]) -> CrewComparison:
    """Raise ValueError if a shift breaks its rules."""

    def decoded(way: dict[str, Any]) -> Drivers | NoScheduleError:
        if "refusal" in way:
            return NoScheduleError(unpack_text(way["refusal"]), way["proven"])
        result, settings = reader.load(way["result"], decode_result), Settings(**way["settings"])
        crew, staffed = _unpack_crew(result.timetable, way["crew"]), None
        _check(result, settings, crew)
        if (today := result.today) and way["today"]:
            todays_crew = _unpack_crew(today.timetable, way["today"])
            staffed = Staffed.of(today.timetable, settings, today.figures, todays_crew)
        return Drivers(result, settings, crew, staffed, tuple(map(unpack_text, way["warnings"])))

    return CrewComparison(**{name: decoded(way) for name, way in saved.items()})


def _check(result: Result, settings: Settings, crew: Crew) -> None:
    """A driver who stays with one bus was checked with its duty."""
    if settings.drivers_apart:
        work = work_of(result.timetable, result.schedule, result.settings)
        if broken := list(shift_faults(result.timetable, settings, work, crew.shifts)):
            raise ValueError(f"a shift breaks the rule {broken[0]}")


def _pack_crew(crew: Crew) -> dict[str, Any]:
    def packed(duty: str, move: Movement) -> list[Any]:
        places, times = (move.origin, move.destination), (move.start, move.end)
        return [duty, move.trip and move.trip.id, move.activity, *places, *times, move.km]

    shifts = {shift.id: [packed(*work) for work in shift.work] for shift in crew.shifts}
    return {"shifts": shifts, "fewest": crew.fewest}


def _unpack_crew(timetable: Timetable, saved: dict[str, Any]) -> Crew:
    def unpacked(row: list[Any]) -> Work:
        duty, trip_id, activity, origin, destination, start, end, km = row
        trip = None if trip_id is None else timetable.trips[timetable.trip_index[trip_id]]
        return Work(duty, Movement(Activity(activity), origin, destination, start, end, km, trip))

    shifts = (
        Shift.of(name, list(map(unpacked, rows)), timetable)
        for name, rows in saved["shifts"].items()
    )
    return Crew(tuple(shifts), saved["fewest"])
