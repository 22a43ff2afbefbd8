"""One visitor's history of studies, and their running jobs. The pages keep nothing anywhere else."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Any

from pages.ui.history import History, Version
from vsp_core.analysis.plan import plan
from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, msg
from vsp_core.model.settings import Settings
from vsp_core.readers.calendar import ServiceCalendar
from vsp_core.readers.samples import SAMPLES
from vsp_core.runtime.jobs import Job, JobRequest
from vsp_core.study.opening import afresh
from vsp_core.study.study import Study

USUAL_SETTINGS = Settings(goal="money")
_SECONDS_FOR_A_STEP = 1
"""A plan that comes this soon is drawn with its step, and not after a progress bar."""
_EDITS_SET_ASIDE = msg("Your edits by hand are not in the new plan. Undo brings them back.")
_solved_samples: dict[str, Study] = {}
"""By name, at the usual settings and with their analyses. Only the server's first visitor waits for one."""


@dataclass
class Task:
    """A job, and how much of its work is in the study."""

    job: Job
    variant: Message | None = None
    """The name of the plan that it improves, if that has one."""
    filed: Any = None
    is_filed_whole: bool = False


@dataclass
class Snapshot:
    """What one page is drawn from, whatever the jobs find meanwhile."""

    study: Study
    running: dict[Job, object]
    """Each unfinished job, with its answer that the study has."""
    watched: set[Job] = field(default_factory=set)
    """Those for which the page will be drawn again."""


_snapshot = ContextVar[Snapshot | None]("snapshot", default=None)


class Session:
    """Every action of the visitor's goes through `apply`, and so can be undone."""

    def __init__(self, language: str, history: History | None = None) -> None:
        self.language = language
        self.tasks: dict[object, Task] = {}
        """The most recent job for each kind of analysis."""
        self.view: dict[str, Any] = {}
        """What was chosen in filters and pickers."""
        self.notice: InputError | Message | None = None
        """About the last action, until it has been shown."""
        self._lock = threading.RLock()
        self.history = history or History(_first_look())
        if history is None:
            self._solve_sample()

    @property
    def study(self) -> Study:
        snapshot = _snapshot.get()
        return snapshot.study if snapshot else self.history.now.study

    @contextmanager
    def drawing(self) -> Iterator[Snapshot]:
        """Hold the study still while a page is drawn, so that all its figures are of one plan."""
        with self._lock:
            # In this order, a job that ends meanwhile is either watched or collected.
            unfinished = [task for task in self.tasks.values() if not task.job.is_done]
            self.collect()
            snapshot = Snapshot(self.history.now.study, {t.job: t.filed for t in unfinished})
        before = _snapshot.set(snapshot)
        try:
            yield snapshot
        finally:
            _snapshot.reset(before)

    @property
    def snapshot(self) -> Snapshot:
        """Ask only while a page is drawn."""
        snapshot = _snapshot.get()
        assert snapshot is not None
        return snapshot

    def apply(
        self, action: Message, change: Callable[[Study], Study], then_solve: bool = False
    ) -> bool:
        """Make a change that Undo can take back. Return False if it was refused."""
        with self._lock:
            self.collect()
            before = self.history.now.study
            try:
                study = change(before)
            except InputError as error:
                self.notice = error
                return False
            self._go_to(self.history.then(Version.of(study, action)))
            if not then_solve or study.is_current or not study.calendar.is_readable:
                return True
            if before.current and before.current.is_edited:
                self.notice = _EDITS_SET_ASIDE
            job = self.ask(study.plan_request())
        job.wait(_SECONDS_FOR_A_STEP)
        return True

    def on_plan(self, action: Message, change: Callable[[Study], Study]) -> Callable[[], None]:
        """Return a callback for a change that was worked out from the page being drawn.

        It is refused if another tab has changed the input or the settings by the time of the click.
        """
        drawn = self.study

        def if_unchanged(study: Study) -> Study:
            if not drawn.has_inputs_of(study):
                cause = msg("The input or the settings have changed since this page was drawn.")
                raise InputError(Fault(cause, msg("Try again.")))
            return change(study)

        def on_click() -> None:
            self.apply(action, if_unchanged)

        return on_click

    def open_sample(self, name: str) -> None:
        with self._lock:
            self.collect()
            study = afresh(self.history.now.study, ServiceCalendar.of_sample(name))
            look = Version.of(study, msg("Open {name}", name=study.name), is_a_look=True)
            self._go_to(self.history.then(look))
            self._solve_sample()

    def solve(self, keep_improving: bool = False) -> None:
        """Solve the present input and settings, or go on from the current plan."""
        with self._lock:
            if not self.history.now.study.calendar.is_readable:
                return
            if not self.history.now.is_a_look or self.history.now.study.is_current:
                self.apply(msg("Keep improving") if keep_improving else msg("Solve"), Study.changed)
            study = self.history.now.study
            if keep_improving and (kept := study.current):
                request = replace(study.plan_request(), hints={"start": kept.result})
                self.ask(request, kept.variant)
            else:
                self.ask(study.plan_request())

    def undo(self) -> None:
        self._travel(History.undone)

    def redo(self) -> None:
        self._travel(History.redone)

    def reopen(self, recent: Version) -> None:
        """Go back to another study, as it was left."""
        if self._can_open(recent):
            self.apply(msg("Open {name}", name=recent.name), lambda _study: recent.study)

    def ask(self, request: JobRequest, variant: Message | None = None) -> Job:
        """Start a job, in place of any other of its kind. Its answers are filed as they come."""
        with self._lock:
            self._drop(request.function)
            task = self.tasks[request.function] = Task(Job(request), variant)
        if snapshot := _snapshot.get():
            snapshot.running[task.job] = None
        return task.job

    def collect(self) -> None:
        """File what the jobs have found so far, each under its own inputs."""
        with self._lock:
            for task in self.tasks.values():
                # In this order, an answer is never taken for complete before it is.
                is_whole, answer, request = task.job.is_complete, task.job.answer, task.job.request
                if answer is None or (answer is task.filed and is_whole == task.is_filed_whole):
                    continue
                task.filed, task.is_filed_whole, study = answer, is_whole, self.history.now.study
                if request.function is plan:
                    study = study.with_result(answer, task.variant, not is_whole)
                else:
                    study = study.with_analysis(request, answer, not is_whole)
                self.history = self.history.amended(study)
                self._share_if_sample(study)

    def stop_jobs(self) -> None:
        for task in list(self.tasks.values()):
            task.job.cancel()

    def _travel(self, way: Callable[[History], History]) -> None:
        with self._lock:
            self.collect()
            history = way(self.history)
            if history is self.history or not self._can_open(history.now):
                return
            self._go_to(history)
            if history.now.study.is_current:  # A late answer would replace the restored plan.
                self._drop(plan)

    def _can_open(self, version: Version) -> bool:
        try:
            return bool(version.study)
        except Exception as error:
            logging.getLogger(__name__).warning("A stored version can't be opened: %r", error)
            cause = msg("That earlier state is damaged on the server's disk, and is passed over.")
            self.notice = InputError(Fault(cause, msg("Try again.")))
            self.history = self.history.without(version)
            return False

    def _go_to(self, history: History) -> None:
        """A solve goes on only while its answer would still be the plan, and replace no newer one."""
        before, study, self.history = self.history.now.study, history.now.study, history
        if study.calendar != before.calendar:
            for function in list(self.tasks):
                self._drop(function)
        has_same_rules = study.settings.for_buses() == before.settings.for_buses()
        if not (has_same_rules and study.steps == before.steps and study.current is before.current):
            self._drop(plan)

    def _drop(self, function: object) -> None:
        if task := self.tasks.pop(function, None):
            task.job.cancel()

    def _solve_sample(self) -> None:
        with self._lock:
            study = self.history.now.study
            solved = _solved_samples.get(study.calendar.sample or "")
            if solved and solved.settings == study.settings:
                shared = study.changed(plans=solved.plans, analyses=solved.analyses)
                self.history = self.history.amended(shared)
            else:
                self.ask(study.plan_request())

    def _share_if_sample(self, study: Study) -> None:
        is_finished = study.current and not study.current.is_partial
        if self.history.now.is_a_look and study.settings == USUAL_SETTINGS and is_finished:
            analyses = tuple(each for each in study.analyses if not each.is_partial)
            shared = Study(study.calendar, study.settings, plans=study.plans, analyses=analyses)
            _solved_samples[study.calendar.sample or ""] = shared


def _first_look() -> Version:
    study = Study(ServiceCalendar.of_sample(next(iter(SAMPLES))), USUAL_SETTINGS)
    return Version.of(study, None, is_a_look=True)
