"""Whole studies: their files, choices, plans, week, shifts and scenarios."""

from collections.abc import Iterable
from dataclasses import asdict, replace
from functools import partial
from typing import Any, TypeVar

from vsp_core.analysis.checking import Listed, ListedDuty
from vsp_core.model.money import Carrier
from vsp_core.model.settings import Settings
from vsp_core.model.steps import pack_steps, unpack_steps
from vsp_core.model.timetable import Place, VehicleType
from vsp_core.readers.assembly import Edits
from vsp_core.readers.calendar import ServiceCalendar
from vsp_core.readers.files import InputFile
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.packed import pack_text, unpack_route_rules, unpack_text
from vsp_core.study.codec.analyses import (
    decode_crews,
    decode_tests,
    decode_week,
    encode_crews,
    encode_tests,
    encode_week,
)
from vsp_core.study.codec.parts import PartReader, PartWriter
from vsp_core.study.codec.results import (
    decode_change,
    decode_result,
    decode_timetable,
    encode_result,
    encode_timetable,
)
from vsp_core.study.kept_plan import KeptPlan
from vsp_core.study.saved_analyses import crews_request, tests_request, week_request
from vsp_core.study.state import StudyState

State = TypeVar("State", bound=StudyState)
_ANALYSES: dict[str, Any] = {
    "week": (week_request, encode_week, decode_week),
    "crews": (crews_request, encode_crews, decode_crews),
    "tests": (tests_request, encode_tests, decode_tests),
}


def encode_study(writer: PartWriter, study: StudyState, has_files: bool = True) -> dict[str, Any]:
    """Without its files, as in a workbook, a study holds the timetable of its chosen day alone."""
    analyses = {}
    for name, (request, encode, _decode) in _ANALYSES.items() if study.current else ():
        if found := study.analysis(request(study)):
            analyses[name] = [writer.name(found.value, encode), found.is_partial]
    encode_scenario = partial(encode_study, has_files=has_files)
    calendar = study.calendar if has_files else ServiceCalendar(given=study.calendar.on())
    return {
        "calendar": _encode_calendar(writer, calendar),
        "settings": study.settings.as_text(),
        "carrier": study.carrier.as_text(),
        "steps": pack_steps(study.steps),
        "plans": [writer.name(kept, _encode_plan) for kept in study.plans],
        "analyses": analyses,
        "scenarios": {
            name: writer.name(scenario, encode_scenario)
            for name, scenario in study.scenarios.items()
        },
    }


def decode_choices(reader: PartReader, saved: dict[str, Any], kind: type[State]) -> State:
    """Return a study with all that the user brought and chose, and none of its results."""
    return kind(
        _decode_calendar(reader, saved["calendar"]),
        Settings(**saved["settings"]),
        Carrier(**saved["carrier"]),
        unpack_steps(saved["steps"]),
    )


def with_saved_results(reader: PartReader, saved: dict[str, Any], study: State) -> State:
    """Add the plans, the scenarios, the week and the shifts."""
    decode_scenario = partial(decode_study, kind=type(study))
    study = replace(
        study,
        plans=tuple(reader.load(name, _decode_plan) for name in saved["plans"]),
        scenarios={
            name: reader.load(part, decode_scenario) for name, part in saved["scenarios"].items()
        },
    )
    study = with_steps_as_planned(study)
    # They are of the plan that was current. That is no longer so if a workbook's sheets were edited.
    as_saved = replace(decode_choices(reader, saved, StudyState), plans=study.plans)
    as_saved = with_steps_as_planned(as_saved)
    if study.current and (study.settings, study.timetable) == (
        as_saved.settings,
        as_saved.timetable,
    ):
        for name, (part, is_partial) in saved["analyses"].items():
            request, _encode, decode = _ANALYSES[name]
            study = study.with_analysis(request(study), reader.load(part, decode), is_partial)
    return study


def with_steps_as_planned(study: State) -> State:
    """Let each new depot among the steps keep the estimates that the last plan was made with."""
    if not (study.plans and study.steps) or study.calendar.renews_estimates:
        return study
    planned = study.plans[0].timetable.steps
    steps = (planned[planned.index(step)] if step in planned else step for step in study.steps)
    return replace(study, steps=tuple(steps))


def decode_study(reader: PartReader, saved: dict[str, Any], kind: type[State]) -> State:
    return with_saved_results(reader, saved, decode_choices(reader, saved, kind))


def decode_edits(saved: dict[str, Any]) -> Edits:
    """The opposite of `asdict`."""
    return Edits(
        tuple(Place(**row) for row in saved["places"]),
        tuple(VehicleType(**row) for row in saved["vehicle_types"]),
        unpack_route_rules(saved.get("route_rules", ())),
    )


def decode_draft(saved: Iterable[Any] | None) -> Listed | None:
    if saved is None:
        return None
    return tuple(ListedDuty(name, tuple(trips), *home) for name, trips, *home in saved)


def _encode_calendar(writer: PartWriter, calendar: ServiceCalendar) -> dict[str, Any]:
    uploads = () if calendar.sample else calendar.files
    kept = calendar.kept_estimates
    return {
        "files": [[f.name, writer.name(f, lambda _writer, file: file.data)] for f in uploads],
        "sample": calendar.sample,
        "given": calendar.given and writer.name(calendar.given, encode_timetable),
        "options": calendar.options.as_text(),
        "edits": asdict(calendar.edits),
        "as_saved": writer.name(calendar.on(), encode_timetable) if calendar.is_readable else None,
        "kept_estimates": kept and writer.name(kept, encode_timetable),
        "renews_estimates": calendar.renews_estimates,
    }


def _decode_calendar(reader: PartReader, saved: dict[str, Any]) -> ServiceCalendar:
    if saved["sample"]:
        calendar = ServiceCalendar.of_sample(saved["sample"])
    else:
        files = (InputFile(name, reader.read(part)) for name, part in saved["files"])
        calendar = ServiceCalendar(tuple(files))
    kept = saved.get("kept_estimates")
    return replace(
        calendar,
        options=ReadOptions(**saved["options"]),
        edits=decode_edits(saved["edits"]),
        given=saved["given"] and reader.load(saved["given"], decode_timetable),
        as_saved=saved["as_saved"] and reader.load(saved["as_saved"], decode_timetable),
        kept_estimates=kept and reader.load(kept, decode_timetable),
        renews_estimates=saved.get("renews_estimates", False),
    )


def _encode_plan(writer: PartWriter, kept: KeptPlan) -> dict[str, Any]:
    return {
        "timetable": writer.name(kept.timetable, encode_timetable),
        "settings": kept.settings.as_text(),
        "result": writer.name(kept.result, encode_result),
        "whole": writer.name(kept.whole, encode_result),
        "held_back": list(map(asdict, kept.held_back)),
        "draft": kept.draft,
        "variant": kept.variant and pack_text(kept.variant),
        "is_partial": kept.is_partial,
    }


def _decode_plan(reader: PartReader, saved: dict[str, Any]) -> KeptPlan:
    return KeptPlan(
        timetable=reader.load(saved["timetable"], decode_timetable),
        settings=Settings(**saved["settings"]),
        result=reader.load(saved["result"], decode_result),
        whole=reader.load(saved["whole"], decode_result),
        held_back=tuple(map(decode_change, saved["held_back"])),
        draft=decode_draft(saved["draft"]),
        variant=saved["variant"] and unpack_text(saved["variant"]),
        is_partial=saved["is_partial"],
    )
