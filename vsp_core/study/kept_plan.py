"""A plan as a study keeps it: under its inputs, and with what the user has done to it since."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from vsp_core.analysis.checking import Checked, Listed, as_listed, check
from vsp_core.analysis.editing import by_hand
from vsp_core.analysis.plan import completed
from vsp_core.analysis.selection import ActionSelection
from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, msg
from vsp_core.model.result import BY_HAND, UNTICKED, Change, Result
from vsp_core.model.schedule import Schedule
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import PickledByFields, Timetable


@dataclass(frozen=True, repr=False)
class KeptPlan(PickledByFields):
    """`timetable` and `settings` are the user's, as they were when the plan was made."""

    timetable: Timetable
    settings: Settings
    result: Result
    """The plan that is handed over. It is only ever shown with its own settings."""
    whole: Result
    """The same plan with all of its actions ticked."""
    held_back: tuple[Change, ...] = ()
    """Actions that were unticked before `whole` was made, and can still be ticked."""
    draft: Listed | None = None
    """Duties edited by hand that break a rule. They are never the plan."""
    variant: Message | None = None
    """Its name, if it was solved with other settings than the user's, as on a chart."""
    is_partial: bool = False
    """True if the solver had not finished."""

    def is_of(self, timetable: Timetable, settings: Settings) -> bool:
        """Tell whether it was made of these inputs."""
        return self.settings.for_buses() == settings.for_buses() and self.timetable == timetable

    @property
    def is_edited(self) -> bool:
        """True if any duties were edited by hand."""
        return BY_HAND in self.result.warnings or self.draft is not None

    @property
    def is_touched(self) -> bool:
        """True if it was edited or unticked, and so did not come straight from the solver."""
        return self.is_edited or UNTICKED in self.result.warnings

    @property
    def solvers_own(self) -> Result | None:
        """The plan as the solver finished it, unless that has been replaced by edits."""
        is_altered = BY_HAND in self.whole.warnings or UNTICKED in self.whole.warnings
        return None if is_altered or self.is_partial else self.whole

    @cached_property
    def completed(self) -> Result:
        """The result with today's money and the changes that lead to it, which take some work."""
        return completed(self.result)

    @cached_property
    def selection(self) -> ActionSelection:
        """The actions on offer, and which of them are ticked."""
        if self.whole is self.result:
            return ActionSelection(self.completed, self.completed, self.held_back)
        return ActionSelection(completed(self.whole), self.result, self.held_back)

    @cached_property
    def checked_draft(self) -> Checked | None:
        if self.draft is None:
            return None
        return check(self.result.timetable, self.result.settings_used, self.draft)

    def ticked(self, changes: Iterable[Change], is_ticked: bool) -> "KeptPlan":
        """Return the plan with or without some actions. Raise InputError if that breaks a rule."""
        changes, on_offer = tuple(changes), {each.links for each in self.selection.changes}
        if any(change.links not in on_offer for change in changes):
            raise InputError(Fault(msg("That action is of another plan."), msg("Try again.")))
        if (result := self.selection.ticked(changes, is_ticked)) is None:
            cause = msg("That would leave a schedule that breaks a rule, so nothing was changed.")
            raise InputError(Fault(cause, msg("Change another action first.")))
        ticked = replace(self, result=result, whole=self.selection.whole, draft=None)
        vars(ticked)["selection"] = self.selection.at(result)  # With all that it has worked out.
        return ticked

    def with_duties(self, schedule: Schedule) -> "KeptPlan":
        """Return the plan as edited by hand. Duties that break a rule become a draft beside it."""
        if edited := by_hand(self.result, schedule):
            return replace(self.succeeded_by(edited), draft=None)
        return replace(self, draft=as_listed(schedule))

    def succeeded_by(self, result: Result, timetable: Timetable | None = None) -> "KeptPlan":
        """Go on from a plan that was made of this one. The unticked actions stay on offer."""
        is_unticked = UNTICKED in self.result.warnings
        return replace(
            self,
            timetable=timetable or self.timetable,
            result=result,
            whole=result,
            held_back=self.selection.still_on_offer(result) if is_unticked else (),
        )
