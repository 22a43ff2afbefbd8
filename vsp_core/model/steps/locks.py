"""The step that locks a duty or a link, or bars a link."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

from vsp_core.i18n import Message, msg
from vsp_core.model.schedule import Duty
from vsp_core.model.steps.revision import Step, check_trips, misfit
from vsp_core.model.timetable import Link, Timetable


@dataclass(frozen=True)
class FixLinks(Step):
    trips: tuple[str | None, ...]
    """Each is linked to the next. None stands for the depot."""
    kind: Literal["keep", "avoid"]

    @classmethod
    def of_duty(cls, duty: Duty) -> "FixLinks":
        return cls((None, *(trip.id for trip in duty.trips), None), "keep")

    @property
    def links(self) -> list[Link]:
        return [Link(before, after, self.kind) for before, after in pairwise(self.trips)]

    def holds_for(self, today: Timetable) -> bool:
        return True

    def applied(self, timetable: Timetable) -> Timetable:
        check_trips(timetable, filter(None, self.trips))
        links = self.links
        for link in links:
            if rival := next(filter(link.contradicts, timetable.links), None):
                cause = msg(
                    "These contradict each other. {link}. {rival}.",
                    link=named(link),
                    rival=named(rival),
                )
                raise misfit(cause, msg("Remove one of the two links."))
        return replace(timetable, links=tuple(dict.fromkeys((*timetable.links, *links))))

    def describe(self, timetable: Timetable) -> Message:
        """Later steps may have taken its trips away, or made them overlap."""
        lost = set(self.links).difference(timetable.links) if self in timetable.steps else set()
        if not lost:
            return self._name()
        if len(lost) == len(self.links):
            return msg("{lock} (given up)", lock=self._name())
        return msg(
            "{lock} (given up at {lost} of its {links} links)",
            lock=self._name(),
            lost=len(lost),
            links=len(self.links),
        )

    def _name(self) -> Message:
        first, *between, last = self.trips
        if between:
            values = {"first": between[0], "last": between[-1]}
            return msg("Lock the duty from trip {first} to trip {last}", **values)
        ends = {"before": first or msg("the depot"), "after": last or msg("the depot")}
        if self.kind == "keep":
            return msg("Lock the link from {before} to {after}", **ends)
        return msg("Bar the link from {before} to {after}", **ends)


def named(link: Link) -> Message:
    ends = {"before": link.from_trip or msg("the depot"), "after": link.to_trip or msg("the depot")}
    if link.kind == "keep":
        return msg("The locked link from {before} to {after}", **ends)
    return msg("The barred link from {before} to {after}", **ends)
