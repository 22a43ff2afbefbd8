"""Edits by hand and locks, as they change the current plan, with undo and redo."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, TypeVar

from pages.ui.history import History
from pages.ui.session import Session
from vsp_core.analysis.checking import Checked, Listed, as_listed, check
from vsp_core.analysis.editing import Edit, after, by_hand, edits_of
from vsp_core.analysis.locks import locked
from vsp_core.analysis.plan import plan
from vsp_core.errors import InputError
from vsp_core.model.result import Result
from vsp_core.model.schedule import Schedule
from vsp_core.model.steps import FixLinks
from vsp_core.model.timetable import Trip
from vsp_core.writers.read_back import ReadBack, read_back

Value = TypeVar("Value")
_HISTORY = "editor.history"


class Version(NamedTuple):
    result: Result
    draft: Listed | None


class Editor:
    """Ask only if there is a plan. It keeps nothing of its own, but in the session."""

    def __init__(self, session: Session) -> None:
        self._session = session

    @property
    def result(self) -> Result:
        """The last valid plan."""
        return self._session.ticks.result

    @property
    def draft(self) -> Checked | None:
        result, listed = self._version

        def checked() -> Checked | None:
            workbook = edited_workbook(self._session)
            if listed is not None and workbook and workbook.duties == listed:
                return workbook.checked(result.timetable, result.settings_used)
            return None if listed is None else check(result.timetable, result.settings_used, listed)

        return _cached(self._session, "draft", checked, result, listed)

    @property
    def schedule(self) -> Schedule:
        """What is being edited."""
        return (self.draft or self.result).schedule

    @property
    def is_open(self) -> bool:
        """A plan that is out of date, or about to be replaced, is not worth editing."""
        job = self._session.jobs.get(plan)
        return self._session.is_solved and not (job and not job.is_done)

    @property
    def history(self) -> History[Version]:
        """Once editing has begun, a plan that replaces it can be undone too, if it is of the same case."""
        kept, now = self._session.view.get(_HISTORY), self._version
        if kept is None or not _is_same_case(kept.now.result, now.result):
            return History(now)
        is_unchanged = kept.now.result is now.result and kept.now.draft is now.draft
        return kept if is_unchanged else kept.then(now)

    def edits_of(self, trip: Trip) -> list[Edit]:
        result, schedule = self.result, self.schedule
        return _cached(
            self._session, "edits", lambda: edits_of(result, schedule, trip), result, schedule, trip
        )

    def outcome(self, edit: Edit) -> Version:
        """Duties that break a rule are a draft, beside the last valid plan."""
        schedule = after(self.schedule, edit.changed)
        edited = by_hand(self.result, schedule)
        return Version(edited, None) if edited else Version(self.result, as_listed(schedule))

    def take(self, version: Version) -> None:
        self.go_to(self.history.then(version))

    def go_to(self, history: History[Version]) -> None:
        result, draft = history.now
        if result is not self.result:
            self._session.take_up(result)
        self._session.ticks.draft = draft
        self._session.view[_HISTORY] = replace(history, now=self._version)

    def discard_draft(self) -> None:
        self.take(Version(self.result, None))

    def lock(self, step: FixLinks) -> None:
        """A plan that keeps the lock stands, so that several duties can be locked before a solve."""
        session, result = self._session, self.result
        try:
            step.applied(session.timetable)
        except InputError as error:
            session.refusal = error
            return
        if kept := locked(result, session.upload, step):
            self.take(Version(kept, self._version.draft))
        else:
            self._remember()
            session.take_step(step)

    def solve_again(self) -> None:
        self._remember()
        self._session.ask(self._session.question(plan))

    def unlock(self, step: FixLinks) -> None:
        steps = self._session.history
        self._remember()
        self._session.revise(steps.then(tuple(each for each in steps.now if each != step)))

    def _remember(self) -> None:
        if self._session.result and self.is_open:
            self._session.view[_HISTORY] = self.history

    @property
    def _version(self) -> Version:
        return Version(self.result, self._session.ticks.draft)


def has_draft(session: Session) -> bool:
    return session.result is not None and session.ticks.draft is not None


def edited_workbook(session: Session) -> ReadBack | None:
    """Return what was edited in the uploaded workbook's duties, if anything."""
    upload = session.reading.outcome
    if isinstance(upload, InputError):
        return None
    found = _cached(session, "workbook", lambda: read_back(upload), upload)
    return found if found and found.has_edits else None


def _is_same_case(one: Result, other: Result) -> bool:
    """Locks aside."""

    def case(result: Result) -> tuple[object, ...]:
        steps = [step for step in result.timetable.steps if not isinstance(step, FixLinks)]
        return result.settings, steps, result.timetable.baseline.trips, result.timetable.places

    return one is other or case(one) == case(other)


def _cached(session: Session, name: str, work_out: Callable[[], Value], *of: object) -> Value:
    """Keep the latest value, for as long as it is of these very objects."""
    key = f"editor.{name}"
    known = session.view.get(key)
    if known is None or any(a is not b for a, b in zip(known[0], of, strict=True)):
        known = session.view[key] = of, work_out()
    value: Value = known[1]
    return value
