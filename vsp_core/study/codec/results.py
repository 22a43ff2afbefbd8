"""Timetables and results. A schedule is checked and priced again whenever it is opened."""

import math
from dataclasses import astuple, replace
from typing import Any

from vsp_core.i18n import msg
from vsp_core.model.checker import violations
from vsp_core.model.connections import Connections
from vsp_core.model.figures import measure
from vsp_core.model.result import Change, PlanSummary, Result
from vsp_core.model.schedule import Duty, Parking, Schedule
from vsp_core.model.settings import Settings
from vsp_core.model.steps import keeping_estimates, pack_steps, revised, unpack_steps
from vsp_core.model.timetable import Timetable
from vsp_core.model.today import Today
from vsp_core.model.weights import weights_for
from vsp_core.readers.packed import pack_text, pack_timetable, unpack_text, unpack_timetable
from vsp_core.study.codec.parts import PartReader, PartWriter

_PRICED_ANEW = msg(
    "This schedule is priced differently now than when it was saved, so its proof no longer holds. "
    "Solve again to renew it."
)


def encode_timetable(writer: PartWriter, timetable: Timetable) -> dict[str, Any]:
    """Its trips are saved as the steps left them, whatever a later release makes of those steps."""
    revision = timetable.revision and [
        writer.name(timetable.upload, encode_timetable),
        pack_steps(timetable.steps),
    ]
    return pack_timetable(timetable) | {"revision": revision}


def decode_timetable(reader: PartReader, saved: dict[str, Any]) -> Timetable:
    timetable = unpack_timetable(saved)
    if not saved["revision"]:
        return timetable
    name, steps = saved["revision"]
    upload = reader.load(name, decode_timetable)
    stepped = revised(upload, unpack_steps(steps))
    if stepped.deadheads != timetable.deadheads:  # A new depot's runs were estimated otherwise.
        stepped = revised(upload, keeping_estimates(stepped.steps, timetable))
    return replace(timetable, revision=stepped.revision)


def encode_result(writer: PartWriter, result: Result) -> dict[str, Any]:
    today = result.today
    return {
        "timetable": writer.name(result.timetable, encode_timetable),
        "settings": result.settings.as_text(),
        "duties": _pack_duties(result.schedule),
        "min_buses": result.min_buses,
        "total_cost": result.figures.total_cost,
        "lower_bound": None if result.status == "optimal" else result.lower_bound,
        "today": today and _pack_duties(today.schedule),
        "today_timetable": today and writer.name(today.timetable, encode_timetable),
        "today_at_least_money": today and today.money and _pack_duties(today.money.schedule),
        "searched_delta": result.searched_delta,
        "unchanged": result.unchanged,
        "unedited": result.unedited,
        "buses_if_run_times_off": result.buses_if_run_times_off,
        "warnings": list(map(pack_text, result.warnings)),
    }


def decode_result(reader: PartReader, saved: dict[str, Any]) -> Result:
    """Raise ValueError if the schedule breaks its rules. Keys that are optional came later."""
    timetable = reader.load(saved["timetable"], decode_timetable)
    settings, delta = Settings(**saved["settings"]), saved.get("searched_delta")
    used = settings if delta is None else replace(settings, delta=delta)
    schedule = _unpack_duties(timetable, saved["duties"])
    if violations(timetable, settings, schedule):
        raise ValueError("the schedule breaks its rules")
    figures = measure(Connections(timetable, used, weights_for(timetable, used)), schedule)
    warnings = tuple(map(unpack_text, saved["warnings"]))
    if (bound := _bound(saved, figures.total_cost)) is None:
        bound, warnings = 0.0, (*warnings, _PRICED_ANEW)
    today = None
    if saved["today"]:
        todays = reader.load(saved.get("today_timetable", saved["timetable"]), decode_timetable)
        buses = _unpack_duties(todays, saved["today"])
        cheapest = _unpack_duties(todays, saved.get("today_at_least_money") or [])
        today = Today.of(todays, used, buses, cheapest).compared_with(timetable)
    fleets = saved.get("buses_if_run_times_off")
    unchanged, unedited = (saved.get(key) for key in ("unchanged", "unedited"))
    return Result(
        timetable=timetable,
        settings=settings,
        schedule=schedule,
        figures=figures,
        min_buses=int(saved["min_buses"]),
        lower_bound=bound,
        today=today,
        warnings=warnings,
        searched_delta=delta,
        buses_if_run_times_off=fleets and tuple(fleets),
        unchanged=unchanged and PlanSummary(*unchanged),
        unedited=unedited and PlanSummary(*unedited),
    )


def decode_change(saved: dict[str, Any]) -> Change:
    """The opposite of `asdict`."""
    change = Change(**saved)
    return replace(change, links=tuple((trip, after) for trip, after in change.links))


def _bound(saved: dict[str, Any], total_cost: float) -> float | None:
    """Return the saved bound, unless it was proven for other prices than those in force now."""
    # Format 1 kept no cost. Its example in the tests holds the pricing of its settings as it was.
    cost_then = saved.get("total_cost", total_cost)
    if not math.isclose(cost_then, total_cost, rel_tol=1e-12, abs_tol=1e-6):
        return None
    bound = total_cost if saved["lower_bound"] is None else float(saved["lower_bound"])
    return bound if saved["lower_bound"] is None or bound < total_cost else None


def _pack_duties(schedule: Schedule) -> list[list[Any]]:
    def packed(duty: Duty) -> list[Any]:
        trips, home = [trip.id for trip in duty.trips], (duty.depot, duty.end_depot)
        return [duty.id, trips, *home, duty.vehicle_type, *map(astuple, duty.parked)]

    return list(map(packed, schedule))


def _unpack_duties(timetable: Timetable, saved: list[list[Any]]) -> Schedule:
    def unpacked(name: str, ids: list[str], start: str, end: str, kind: str, *stays: Any) -> Duty:
        trips = tuple(timetable.trips[timetable.trip_index[trip_id]] for trip_id in ids)
        return Duty(name, trips, start, end, kind, tuple(Parking(*stay) for stay in stays))

    return tuple(unpacked(*duty) for duty in saved)
