"""The record that a saved workbook hides: its results and scenarios, exactly, as packed JSON.

Keys are part of the format. To change one, raise FORMAT_VERSION and migrate in `unpack_record`.
"""

import base64
import json
import math
import re
import zlib
from dataclasses import astuple, dataclass, replace
from typing import Any

import numpy as np

from vsp_core.i18n import Message, msg
from vsp_core.model.checker import violations
from vsp_core.model.connections import Connections
from vsp_core.model.figures import measure
from vsp_core.model.project import Project
from vsp_core.model.result import PlanSummary, Result, Today
from vsp_core.model.schedule import Duty, Parking, Schedule
from vsp_core.model.settings import Settings
from vsp_core.model.steps import pack_steps, revised, unpack_steps
from vsp_core.model.timetable import Deadheads, Link, Place, Timetable, Trip, VehicleType
from vsp_core.model.weights import weights_for
from vsp_core.readers import limits

FORMAT_VERSION = 2
RECORD_SHEET, SETTINGS_SHEET = "vsp-project", "settings"
_FIELDS = {
    "trips": "id route origin destination departure arrival km km_estimated current_duty importance "
    "layover vehicle_types via direction overrun spread delay_source arrival_estimated "
    "current_pull_out current_pull_in",
    "places": "id name lat lon is_depot capacity name_zh is_relief",
    "vehicle_types": "id available cost_factor max_km",
    "links": "from_trip to_trip kind cost",
}
_MATRICES = {"seconds": "<f8", "km": "<f8", "estimated": "?", "km_estimated": "?"}
_PRICED_ANEW = msg(
    "This schedule is priced differently now than when it was saved, so its proof no longer holds. "
    "Solve again to renew it."
)
_PLAIN_TEMPLATE = re.compile(r"([^{}]|\{\w+(:,?(\.\d[f%]|g)?)?\})*")


@dataclass(frozen=True)
class Record:
    project: Project
    """Its settings and its carrier are not recorded: they stand on a sheet of their own."""
    output_sheets: list[str]
    """The sheets that are for people alone, by their names in the language they were saved in."""
    hides_deadheads: bool
    """Whether there were too many deadheads for a sheet."""
    version: int = FORMAT_VERSION


def pack_record(record: Record) -> str:
    project, timetables = record.project, [record.project.timetable]

    def position(timetable: Timetable) -> int:
        if timetable not in timetables:
            timetables.append(timetable)
        return timetables.index(timetable)

    def packed(result: Result) -> dict[str, Any]:
        money = result.today.money if result.today else None
        return {
            "timetable": position(result.timetable),
            "settings": result.settings.as_text(),
            "duties": _pack_duties(result.schedule),
            "min_buses": result.min_buses,
            "total_cost": result.figures.total_cost,
            "lower_bound": None if result.status == "optimal" else result.lower_bound,
            "today": result.today and _pack_duties(result.today.schedule),
            "today_timetable": result.today and position(result.today.timetable),
            "today_at_least_money": _pack_duties(money.schedule) if money else None,
            "searched_delta": result.searched_delta,
            "unchanged": result.unchanged,
            "unedited": result.unedited,
            "shifts": dict(result.shifts),
            "buses_if_run_times_off": result.buses_if_run_times_off,
            "warnings": list(map(_pack_text, result.warnings)),
        }

    content = {
        "output_sheets": record.output_sheets,
        "hides_deadheads": record.hides_deadheads,
        "result": project.result and packed(project.result),
        "scenarios": {name: packed(result) for name, result in project.scenarios.items()},
        "revisions": [
            each.revision and [position(each.upload), pack_steps(each.steps)]
            for each in timetables  # The uploads join the list on the way.
        ],
        "timetables": [_pack_timetable(timetable) for timetable in timetables],
    }
    return base64.b64encode(zlib.compress(json.dumps(content).encode())).decode()


def unpack_record(text: str) -> Record:
    """Raise an ordinary exception if the record is damaged. Each schedule is checked again."""
    data = zlib.decompressobj().decompress(base64.b64decode(text), limits.UNPACKED.most // 2)
    content = json.loads(data)
    timetables = list(map(_unpack_timetable, content["timetables"]))
    for at, revision in enumerate(content.get("revisions", ())):
        if revision:
            stepped = revised(timetables[revision[0]], unpack_steps(revision[1]))
            timetables[at] = replace(timetables[at], revision=stepped.revision)

    result = content["result"] and _unpack_result(content["result"], timetables)
    scenarios = {
        name: _unpack_result(each, timetables) for name, each in content["scenarios"].items()
    }
    project = Project(timetables[0], result=result, scenarios=scenarios)
    return Record(project, list(content["output_sheets"]), bool(content["hides_deadheads"]))


def _unpack_result(saved: dict[str, Any], timetables: list[Timetable]) -> Result:
    timetable, settings = timetables[saved["timetable"]], Settings(**saved["settings"])
    delta, shifts = saved.get("searched_delta"), saved.get("shifts", {})
    used = settings if delta is None else replace(settings, delta=delta)
    schedule = _unpack_duties(timetable, saved["duties"])
    if violations(timetable, settings, schedule):
        raise ValueError("the schedule breaks its rules")
    figures = measure(Connections(timetable, used, weights_for(timetable, used)), schedule)
    warnings = tuple(map(_unpack_text, saved["warnings"]))
    if (bound := _bound(saved, figures.total_cost)) is None:
        bound, warnings = 0.0, (*warnings, _PRICED_ANEW)
    today = None
    if saved["today"]:
        unmoved = timetable.shifted({trip: -minutes for trip, minutes in shifts.items()})
        todays = timetables[saved["today_timetable"]] if "today_timetable" in saved else unmoved
        buses, cheapest = (
            _unpack_duties(todays, saved.get(key) or [])
            for key in ("today", "today_at_least_money")
        )
        today = Today.of(todays, used, buses, cheapest)
    floor, fleets = int(saved["min_buses"]), saved.get("buses_if_run_times_off")
    found = Result(timetable, settings, schedule, figures, floor, bound, today, warnings, delta)
    unchanged, unedited = (
        saved.get(k) and PlanSummary(*saved[k]) for k in ("unchanged", "unedited")
    )
    return replace(
        found,
        shifts=shifts,
        unchanged=unchanged,
        unedited=unedited,
        buses_if_run_times_off=fleets and tuple(fleets),
    )


def _bound(saved: dict[str, Any], total_cost: float) -> float | None:
    """Return the saved bound, unless it was proven for other prices than those in force now."""
    # Format 1 kept no cost. Its example in the tests holds the pricing of its settings as it was.
    if not math.isclose(
        saved.get("total_cost", total_cost), total_cost, rel_tol=1e-12, abs_tol=1e-6
    ):
        return None
    bound = total_cost if saved["lower_bound"] is None else float(saved["lower_bound"])
    return bound if saved["lower_bound"] is None or bound < total_cost else None


def _pack_timetable(timetable: Timetable) -> dict[str, Any]:
    tables = {
        table: {
            name: [getattr(row, name) for row in getattr(timetable, table)]
            for name in names.split()
        }
        for table, names in _FIELDS.items()
    }
    matrices = {
        name: base64.b64encode(getattr(timetable.deadheads, name).astype(kind).tobytes()).decode()
        for name, kind in _MATRICES.items()
    }
    notes = {
        name: list(map(_pack_text, getattr(timetable, name))) for name in ("warnings", "doubts")
    }
    return {**tables, "deadheads": matrices, **notes}


def _unpack_timetable(saved: dict[str, Any]) -> Timetable:
    def rows(table: str) -> list[dict[str, Any]]:
        columns = saved.get(table, {})
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    trips = (Trip(**row) for row in rows("trips"))
    places = tuple(Place(**row) for row in rows("places"))
    matrices = {
        name: np.frombuffer(base64.b64decode(saved["deadheads"][name]), kind).reshape(
            len(places), len(places)
        )
        for name, kind in _MATRICES.items()
    }
    return Timetable(
        trips=tuple(replace(trip, vehicle_types=tuple(trip.vehicle_types)) for trip in trips),
        places=places,
        deadheads=Deadheads(**matrices),
        vehicle_types=tuple(VehicleType(**row) for row in rows("vehicle_types")),
        warnings=tuple(map(_unpack_text, saved["warnings"])),
        links=tuple(Link(**row) for row in rows("links")),
        doubts=tuple(map(_unpack_text, saved.get("doubts", ()))),
    )


def _pack_duties(schedule: Schedule) -> list[list[Any]]:
    return [
        [
            d.id,
            [trip.id for trip in d.trips],
            d.depot,
            d.end_depot,
            d.vehicle_type,
            *map(astuple, d.parked),
        ]
        for d in schedule
    ]


def _unpack_duties(timetable: Timetable, saved: list[list[Any]]) -> Schedule:
    trips = {trip.id: trip for trip in timetable.trips}
    return tuple(
        Duty(
            name,
            tuple(trips[each] for each in ids),
            start,
            end,
            kind,
            tuple(Parking(*s) for s in stays),
        )
        for name, ids, start, end, kind, *stays in saved
    )


def _pack_text(text: object) -> Any:
    """Messages are kept untranslated, so that they follow the language of whoever opens them."""
    if isinstance(text, Message):
        values = {name: _pack_text(value) for name, value in text.values}
        return [text.template, values, text.plural, text.count]
    if isinstance(text, np.generic):
        return text.item()
    return text if isinstance(text, int | float) else str(text)


def _unpack_text(saved: Any) -> Any:
    if not isinstance(saved, list):
        return saved
    template, values, plural, count = saved
    # `str.format` can reach into objects, so a template from a file may only name its values.
    if not all(_PLAIN_TEMPLATE.fullmatch(each) for each in (template, plural or "")):
        raise ValueError(template)
    text = Message(
        template, tuple((name, _unpack_text(v)) for name, v in values.items()), plural, count
    )
    str(text)  # Fail now if it can't be shown.
    return text
