"""Lay steps over an upload, and keep the baseline that they are compared with."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, msg
from vsp_core.model.timetable import Revision as Revision
from vsp_core.model.timetable import Step as Step
from vsp_core.model.timetable import Timetable


def misfit(cause: Message, remedy: Message | None = None) -> InputError:
    return InputError(Fault(cause, remedy or msg("Change the step, or leave it out.")))


def revised(upload: Timetable, steps: Sequence[Step]) -> Timetable:
    """A step that no longer fits, as on another day, is passed over with a warning."""
    if not steps:
        return upload
    # Each step can look back at the upload, whatever the steps before it have done.
    start = replace(upload, revision=Revision(upload, ()))
    baseline, facts = start, list[Step]()
    for step in steps:
        if step.holds_for(baseline):
            baseline = _after(baseline, [step])
            facts.append(step)
    baseline = replace(baseline, revision=Revision(upload, tuple(facts)) if facts else None)
    if len(facts) == len(steps):
        return baseline
    # Delays are estimated from today's rests, which a changed service no longer has.
    changed = _after(replace(start, trips=baseline.trips_with_delays), steps)
    return replace(changed, revision=Revision(upload, tuple(steps), baseline))


def label(timetable: Timetable, place_id: str) -> str:
    return timetable.place(place_id).label if place_id in timetable.place_index else place_id


def check_places(timetable: Timetable, *place_ids: str) -> None:
    for place_id in place_ids:
        if place_id not in timetable.place_index:
            raise misfit(msg("There is no place called {name}.", name=place_id))


def check_trips(timetable: Timetable, trip_ids: Iterable[str]) -> None:
    for trip_id in trip_ids:
        if trip_id not in timetable.trip_index:
            raise misfit(msg('The trip "{trip}" is not among the trips to plan.', trip=trip_id))


def _after(timetable: Timetable, steps: Sequence[Step]) -> Timetable:
    for step in steps:
        try:
            timetable = step.applied(timetable)
        except InputError as error:
            passed_over = msg(
                'The step "{step}" is passed over. {cause}',
                step=step.describe(timetable),
                cause=error.faults[0].cause,
            )
            timetable = replace(timetable, warnings=(passed_over, *timetable.warnings))
    return timetable
