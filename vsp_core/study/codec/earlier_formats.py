"""Open workbooks of formats 1 and 2, and projects stored in format 1.

They kept results without their inputs, the currency beside the settings, and moved trips in the
result. Format 1 of the workbook also kept the rates beside the results.
"""

import base64
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from vsp_core.analysis.plan import completed, prepare, timetable_in_force
from vsp_core.model.money import RATES, Carrier
from vsp_core.model.result import Change, Result
from vsp_core.model.settings import Settings
from vsp_core.model.steps import Step, moving_steps, revised, unpack_steps
from vsp_core.model.timetable import Timetable
from vsp_core.readers.calendar import ServiceCalendar
from vsp_core.readers.files import InputFile
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.packed import pack, unpack
from vsp_core.readers.record import SavedWorkbook
from vsp_core.runtime.budget import Budget
from vsp_core.runtime.store import digest
from vsp_core.study.codec.parts import PartReader
from vsp_core.study.codec.results import decode_result, decode_timetable
from vsp_core.study.codec.studies import State, decode_draft, decode_edits, with_steps_as_planned
from vsp_core.study.kept_plan import KeptPlan

_PAPERS_WEIGHTS = "alpha", "lambda_", "mu", "omega"
_SCENARIO = "scenario:"


def with_earlier_workbook(study: State, saved: SavedWorkbook) -> State:
    """Add the steps, the plan and the scenarios to a study that has the workbook's sheets."""
    is_format_1 = saved.version == 1
    settings = _with_weights_left_open(study.settings) if is_format_1 else study.settings
    shared = {name: getattr(settings, name) for name in ("currency", *RATES * is_format_1)}

    def migrated(own: Settings) -> Settings:
        return replace(_with_weights_left_open(own) if is_format_1 else own, **shared)

    record = _Record(saved.record, migrated)
    study = replace(study, settings=settings, steps=record.timetable(0).steps)
    scenarios = {
        name: _scenario(study, record.plan(each, saved.upload))
        for name, each in saved.record["scenarios"].items()
    }
    if result := saved.record["result"]:
        study = _with_plan(study, record.plan(result, saved.upload), _moves(result))
    return replace(study, scenarios=scenarios)


def earlier_choices(
    index: Mapping[str, Any], read: Callable[[str], bytes], kind: type[State]
) -> State:
    """Return a stored project's files and settings."""
    if index["sample"]:
        calendar = ServiceCalendar.of_sample(index["sample"])
    else:
        calendar = ServiceCalendar(tuple(InputFile(n, read(part)) for n, part in index["files"]))
    return kind(
        replace(
            calendar, options=ReadOptions(**index["options"]), edits=decode_edits(index["edits"])
        ),
        Settings(**index["settings"], currency=index["carrier"]["currency"]),
        Carrier(**Carrier.among(index["carrier"])),
        unpack_steps(index.get("steps", ())),
    )


def with_earlier_results(
    index: Mapping[str, Any], read: Callable[[str], bytes], study: State
) -> State:
    """Add a stored project's plan, its ticks and its scenarios."""
    if not index["results"]:
        return study
    content, currency = unpack(base64.b64decode(read(index["results"]))), study.settings.currency
    record = _Record(content, lambda own: replace(own, currency=currency))
    results, scenarios = content["scenarios"], {}
    files = digest("".join(sorted(digest(file.data) for file in study.calendar.files)).encode())
    for key in (key for key in results if key.startswith(_SCENARIO)):
        name, calendar = key.removeprefix(_SCENARIO), None
        if (source := index["sources"].get(name)) and source["files"] == files:
            calendar = study.calendar.choosing(ReadOptions(**source["options"]))
            calendar = record.with_estimates_of(results[key], calendar)
        scenarios[name] = _scenario(study, record.plan(results[key], _upload(calendar)), calendar)
    for key in (key for key in ("plan", "moved") if key in results):
        study = replace(study, calendar=record.with_estimates_of(results[key], study.calendar))
        kept = record.plan(results[key], _upload(study.calendar))
        study = _with_plan(
            study, replace(kept, is_partial=index["is_partial"]), _moves(results[key])
        )
    if study.plans:
        study = study.keeping(_as_ticked(study.plans[0], index))
    return replace(with_steps_as_planned(study), scenarios=scenarios)


class _Record:
    """The results of one workbook or project, whose timetables are known by their positions."""

    def __init__(self, content: dict[str, Any], migrated: Callable[[Settings], Settings]) -> None:
        timetables = content["timetables"]
        revisions = content.get("revisions", [None] * len(timetables))
        self._reader = PartReader(
            lambda at: pack(timetables[int(at)] | {"revision": revisions[int(at)]})
        )
        self._migrated = migrated

    def timetable(self, position: Any) -> Timetable:
        return self._reader.load(position, decode_timetable)

    def with_estimates_of(
        self, saved: dict[str, Any], calendar: ServiceCalendar
    ) -> ServiceCalendar:
        """If a result was made of this calendar's day, let the day keep the result's estimates."""
        now, then = _upload(calendar), self.timetable(saved["timetable"]).upload
        if now is None or now.deadheads == then.deadheads:
            return calendar
        # The result's own trips may have been moved, or given today's rests.
        keeping = replace(calendar, kept_estimates=replace(then, trips=now.trips))
        is_its_day = self.plan(saved, keeping.on()).timetable.upload == keeping.on()
        return keeping if is_its_day else calendar

    def plan(self, saved: dict[str, Any], upload: Timetable | None) -> KeptPlan:
        """Find a result's inputs: the given upload if it was made of that, or else its own copy."""
        settings = self._migrated(Settings(**saved["settings"]))
        result = decode_result(self._reader, saved | {"settings": settings.as_text()})
        steps = *result.timetable.steps, *_moves(saved)
        if upload is None or not _is_made_of(result, revised(upload, steps)):
            moved_back = {trip: -minutes for trip, minutes in saved.get("shifts", {}).items()}
            upload = result.timetable.shifted(moved_back).upload
        inputs = revised(upload, steps)
        if steps:
            result = replace(result, timetable=replace(result.timetable, revision=inputs.revision))
        if result.today and inputs.baseline.depots and not result.today.timetable.depots:
            # The first depot was set against a today without depot runs.
            today = prepare(inputs, result.settings_used, Budget.start(settings))[1]
            result = replace(result, today=today, unchanged=None, unedited=None)
        if result.today and not result.today.money:
            result = completed(result)
        return KeptPlan(inputs, settings, result, result)


def _is_made_of(result: Result, timetable: Timetable) -> bool:
    if result.settings.keep_layovers and not timetable.baseline.has_current_duties:
        return False
    in_force = timetable_in_force(timetable, result.settings)
    return replace(in_force, revision=None) == replace(result.timetable, revision=None)


def _upload(calendar: ServiceCalendar | None) -> Timetable | None:
    return calendar.on() if calendar and calendar.is_readable else None


def _moves(saved: dict[str, Any]) -> tuple[Step, ...]:
    return moving_steps(saved.get("shifts", {}))


def _with_plan(study: State, kept: KeptPlan, moves: tuple[Step, ...]) -> State:
    """The moves become the study's steps, if the plan is of its other steps."""
    has_these_steps = kept.timetable.steps == (*study.steps, *moves)
    return study.changed(steps=kept.timetable.steps if has_these_steps else study.steps).keeping(
        kept
    )


def _scenario(study: State, kept: KeptPlan, calendar: ServiceCalendar | None = None) -> State:
    if calendar is None or _upload(calendar) != kept.timetable.upload:
        calendar = ServiceCalendar(given=kept.timetable.upload)
    return type(study)(calendar, kept.settings, study.carrier, kept.timetable.steps, (kept,))


def _as_ticked(kept: KeptPlan, index: Mapping[str, Any]) -> KeptPlan:
    def first_trip(change: Change) -> str:
        return min((trip for trip, _after in change.links), default="")

    if index["unticked"]:
        unticked = [
            each for each in kept.selection.changes if first_trip(each) in index["unticked"]
        ]
        kept = replace(kept, result=kept.selection.ticked(unticked, False) or kept.result)
    return replace(kept, draft=decode_draft(index.get("draft")))


def _with_weights_left_open(settings: Settings) -> Settings:
    """Format 1 wrote out the weights that were not given."""
    usual: dict[str, Any] = {
        name: None for name in _PAPERS_WEIGHTS if getattr(settings, name) == getattr(Settings, name)
    }
    return replace(settings, **usual)
