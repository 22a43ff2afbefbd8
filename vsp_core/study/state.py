"""What a study holds, and the changes that need no solver. Each change returns a new study."""

import uuid
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

from vsp_core.analysis.locks import locked, without_locks
from vsp_core.analysis.plan import plan
from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, listing, msg
from vsp_core.model.driving import PRESETS
from vsp_core.model.money import Carrier
from vsp_core.model.result import Change, PlanSummary, Result
from vsp_core.model.schedule import Schedule
from vsp_core.model.settings import Settings
from vsp_core.model.steps import FixLinks, Step, revised, without_kept_estimates
from vsp_core.model.timetable import PickledByFields, Timetable
from vsp_core.readers.assembly import Edits
from vsp_core.readers.calendar import ServiceCalendar
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.samples import SAMPLES
from vsp_core.runtime.jobs import JobRequest
from vsp_core.study.kept_plan import KeptPlan
from vsp_core.writers.read_back import ReadBack

_PLANS_KEPT, _ANALYSES_KEPT = 8, 24


class Analysis(NamedTuple):
    """A derived result, under the request that it answers."""

    request: JobRequest
    value: Any
    is_partial: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class StudyState(PickledByFields):
    """The part of `Study` that is plain data.

    Plans and analyses are kept under their inputs. So nothing is ever marked as stale: a result
    either matches the present input and settings, or it doesn't.
    """

    calendar: ServiceCalendar
    settings: Settings = field(default_factory=Settings)
    carrier: Carrier = field(default_factory=Carrier)
    steps: tuple[Step, ...] = ()
    plans: tuple[KeptPlan, ...] = ()
    """The one that was last in use comes first."""
    analyses: tuple[Analysis, ...] = ()
    scenarios: Mapping[str, Self] = field(default_factory=dict)
    """Earlier states of the study, by name. Each has a current plan."""
    key: str = field(default_factory=lambda: uuid.uuid4().hex)
    """The same for all the states of one study."""
    sheet_edits: ReadBack | None = None
    """If it was opened from a workbook with a plan: what had been edited in that plan's sheets."""

    def __repr__(self) -> str:
        return f"<Study of {self.name}>"

    @property
    def name(self) -> Message:
        """What it was read from."""
        if self.calendar.sample:
            return SAMPLES[self.calendar.sample]
        return listing([file.name for file in self.calendar.files] or [msg("a timetable")])

    @cached_property
    def timetable(self) -> Timetable:
        """The chosen day, with the steps laid over it. Raises InputError if it can't be read."""
        return revised(self.calendar.on(), self.steps)

    @cached_property
    def current(self) -> KeptPlan | None:
        """The plan of the present input and settings."""
        if not (self.plans and self.calendar.is_readable):
            return None
        return next(
            (each for each in self.plans if each.is_of(self.timetable, self.settings)), None
        )

    @cached_property
    def shown(self) -> KeptPlan | None:
        """The current plan, or else the last one of much the same trips, which is out of date."""
        if self.current or not (self.plans and self.calendar.is_readable):
            return self.current
        upload = self.calendar.on()
        return next((p for p in self.plans if upload.has_most_trips_of(p.timetable.upload)), None)

    @property
    def plan(self) -> Result | None:
        """The plan, which has the settings and the rates that it was made with."""
        if self.shown is None:
            return None
        is_for_money = self.shown.result.settings.goal == "money"
        return self.shown.completed if is_for_money else self.shown.result

    @property
    def is_current(self) -> bool:
        """Whether there is a plan, and it is of the present input and settings."""
        return self.current is not None

    @property
    def named_carrier(self) -> Carrier:
        """The carrier, called after the feed's agency unless a company was entered."""
        return replace(self.carrier, company=self.carrier.company or self.calendar.findings.company)

    @cached_property
    def has_earlier_estimates(self) -> bool:
        """Whether empty runs keep the estimates that they were saved with, and new ones differ."""
        if self.calendar.has_earlier_estimates:
            return True
        if not (self.steps and self.calendar.is_readable):
            return False
        anew = revised(self.calendar.on(), without_kept_estimates(self.steps))
        return anew.deadheads != self.timetable.deadheads

    def has_inputs_of(self, other: "StudyState") -> bool:
        """Tell whether a plan of one study is a plan of the other."""
        mine, theirs = (
            (each.calendar, each.steps, each.settings.for_buses()) for each in (self, other)
        )
        return mine == theirs

    def with_settings(self, **values: Any) -> Self:
        """Change settings, by the names of the command's flags. Raise InputError for a bad one."""
        values = _preset(values.pop("driver_rules", None)) | values
        _refuse_unknown(values, {*Settings.declared(), *Carrier.declared()})
        return self.changed(
            settings=replace(self.settings, **Settings.among(values)),
            carrier=replace(self.carrier, **Carrier.among(values)),
        )

    def with_options(self, **values: Any) -> Self:
        """Change how the files are read, such as the `date`."""
        _refuse_unknown(values, set(ReadOptions.declared()))
        options = replace(self.calendar.options, **values)
        return self.changed(calendar=self.calendar.choosing(options))

    def with_edits(self, edits: Edits) -> Self:
        """Change what the files said of depots and vehicle types."""
        return self.changed(calendar=self.calendar.edited(edits))

    def with_new_estimates(self) -> Self:
        """Estimate the empty runs anew. Known times stay, and so do the scenarios' estimates."""
        return self.changed(
            calendar=self.calendar.with_new_estimates(), steps=without_kept_estimates(self.steps)
        )

    def with_step(self, step: Step) -> Self:
        """Lay one more step over the upload. Raise InputError if it doesn't fit.

        A plan that keeps a new lock stands, so that several duties can be locked before a solve.
        """
        step.applied(self.timetable)
        stepped = self.changed(steps=(*self.steps, step))
        if isinstance(step, FixLinks) and self.current:
            kept = locked(self.current.result, self.calendar.on(), step)
            if kept:
                return stepped.keeping(self.current.succeeded_by(kept, stepped.timetable))
        return stepped

    def without_steps(self, unwanted: Iterable[Step]) -> Self:
        """Take steps away again. Of equal steps, the last one goes."""
        steps = list(reversed(self.steps))
        for step in unwanted:
            if step in steps:
                steps.remove(step)
        return self.changed(steps=tuple(reversed(steps)))

    def with_result(
        self, result: Result, variant: Message | None = None, is_partial: bool = False
    ) -> Self:
        """Make a result of the present timetable the plan. A variant's settings stay its own."""
        if result.timetable.upload.trip_index != self.timetable.upload.trip_index:
            raise InputError(Fault(msg("That plan is of another timetable."), msg("Solve again.")))
        variant = None if result.settings == self.settings else variant
        inputs = self.timetable, self.settings
        return self.keeping(
            KeptPlan(*inputs, result, result, variant=variant, is_partial=is_partial)
        )

    def with_moved_trips(self, moved: Result) -> Self:
        """Go on from the current plan to one whose last steps move some trips."""
        stepped = self.changed(steps=moved.timetable.steps)
        kept = self.needs_current().succeeded_by(moved, stepped.timetable)
        return stepped.keeping(replace(kept, draft=None))

    def with_actions(self, changes: Iterable[Change], is_ticked: bool) -> Self:
        """Tick or untick some of the changes that lead from today to the plan."""
        return self.keeping(self.needs_current().ticked(changes, is_ticked))

    def with_duties(self, schedule: Schedule) -> Self:
        """Edit the plan by hand. Duties that break a rule become a draft beside it."""
        return self.keeping(self.needs_current().with_duties(schedule))

    def without_draft(self) -> Self:
        return self.keeping(replace(self.shown, draft=None)) if self.shown else self

    def as_scenario(self, name: str) -> Self:
        """Keep the present input, settings and plan under a name, to compare or to go back to."""
        if not name.strip() or name in self.scenarios:
            raise InputError(Fault(msg("Give it a name that is not in use."), msg("Try again.")))
        kept = self.changed(plans=(self.needs_current(),), scenarios={}, sheet_edits=None)
        return self.changed(scenarios={**self.scenarios, name: kept})

    def without_scenario(self, name: str) -> Self:
        return self.changed(scenarios={k: v for k, v in self.scenarios.items() if k != name})

    def at_scenario(self, name: str) -> Self:
        """Go back to a scenario's input, settings and plan. With other files, it is another study."""
        _refuse_unknown([name], set(self.scenarios))
        scenario = self.scenarios[name]
        # A workbook's scenarios have no files. The present ones serve, if they give the same day.
        is_same_day = self.calendar.is_readable and self.calendar.on() == scenario.calendar.on()
        if is_same_day and scenario.calendar.given:
            scenario = scenario.with_same_service(self.calendar)
        return self.changed(
            calendar=scenario.calendar,
            settings=scenario.settings,
            steps=scenario.steps,
            analyses=(*scenario.analyses, *self.analyses)[:_ANALYSES_KEPT],
            key=self.key if scenario.calendar.files == self.calendar.files else uuid.uuid4().hex,
        ).keeping(scenario.needs_current())

    def with_same_service(self, calendar: ServiceCalendar) -> Self:
        """Take other files that hold the same service, such as a workbook's feed. The week stays."""

        def refiled(analysis: Analysis) -> Analysis:
            keywords = analysis.request.keywords
            if keywords.get("calendar") != self.calendar:
                return analysis
            request = replace(analysis.request, keywords={**keywords, "calendar": calendar})
            return analysis._replace(request=request)

        return self.changed(calendar=calendar, analyses=tuple(map(refiled, self.analyses)))

    def plan_request(self) -> JobRequest:
        """Return what to ask of the solver. The plan on screen is a candidate, if it can be one."""
        hints = {"unchanged": self._plan_of_todays_service(), "to_beat": self._schedule_to_beat()}
        return JobRequest(plan, self.timetable, self.settings, hints=hints)

    def request(self, function: Callable[..., Any], **keywords: Any) -> JobRequest:
        """Return the request for an analysis of the fleet's size, which is therefore left open.

        It takes the δ that the plan settled on, so that its costs can be set beside the plan's.
        """
        settings = replace(self.settings, buses=None)
        if self.current and not self.current.variant:
            delta = self.current.result.searched_delta
            settings = settings if delta is None else replace(settings, delta=delta)
        return JobRequest(function, self.timetable, settings, keywords)

    def analysis(self, request: JobRequest) -> Analysis | None:
        """Return the answer to this very request, if one is kept."""
        return next((each for each in self.analyses if each.request == request), None)

    def with_analysis(self, request: JobRequest, value: Any, is_partial: bool = False) -> Self:
        others = (each for each in self.analyses if each.request != request)
        newest = Analysis(request, value, is_partial)
        return self.changed(analyses=(newest, *others)[:_ANALYSES_KEPT])

    def needs_current(self) -> KeptPlan:
        """Return the current plan, or raise InputError."""
        if self.current is None:
            cause = msg("There is no plan of the present input and settings.")
            raise InputError(Fault(cause, msg("Solve first.")))
        return self.current

    def keeping(self, kept: KeptPlan) -> Self:
        """Keep a plan, in place of any other of the same inputs."""
        others = (each for each in self.plans if not each.is_of(kept.timetable, kept.settings))
        return self.changed(plans=(kept, *others)[:_PLANS_KEPT])

    def changed(self, **fields: Any) -> Self:
        """Return the study with other fields. The plan in use stays the one to fall back on."""
        if self.current and "plans" not in fields:
            fields["plans"] = self.current, *(p for p in self.plans if p is not self.current)
        changed = replace(self, **fields)
        if "timetable" in vars(self) and fields.keys().isdisjoint({"calendar", "steps"}):
            vars(changed)["timetable"] = self.timetable  # With all that it has worked out.
        return changed

    def _schedule_to_beat(self) -> Schedule | None:
        shown = self.shown
        if shown is None or shown.settings != self.settings:
            return None
        is_same_service = without_locks(shown.timetable) == without_locks(self.timetable)
        return shown.result.schedule if is_same_service else None

    def _plan_of_todays_service(self) -> PlanSummary | None:
        """A change of service is set against this, which need not be solved again at each step."""
        for each in self.plans:
            is_solvers_own = not (each.is_partial or each.is_touched or each.variant)
            is_alike = (each.settings, each.timetable.baseline) == (
                self.settings,
                self.timetable.baseline,
            )
            if is_solvers_own and is_alike:
                return (
                    each.result.unchanged if each.timetable.changes_service else each.result.outline
                )
        return None


def _preset(name: str | None) -> dict[str, Any]:
    if name is None:
        return {}
    _refuse_unknown([name], set(PRESETS))
    return PRESETS[name]


def _refuse_unknown(names: Iterable[str], known: set[str]) -> None:
    for name in names:
        if name not in known:
            cause = msg('There is nothing called "{name}".', name=name)
            remedy = msg("Choose one of: {choices}.", choices=", ".join(sorted(known)))
            raise InputError(Fault(cause, remedy))
