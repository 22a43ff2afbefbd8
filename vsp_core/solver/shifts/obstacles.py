"""Say why no shifts were found: the stretch of a duty that no driver can cover, and what would do."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from vsp_core.errors import NoScheduleError
from vsp_core.i18n import Message, listing, msg
from vsp_core.model.driving import DrivingClock, second_driver_needed
from vsp_core.model.rules import RULES
from vsp_core.model.settings import Settings
from vsp_core.model.shift_checker import has_its_breaks, own_faults
from vsp_core.model.shifts import Shift, Work
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import clock


def certain_obstacle(
    timetable: Timetable, settings: Settings, work: Sequence[Work]
) -> NoScheduleError | None:
    trips = (each.move.trip for each in work if each.move.trip)
    if long := second_driver_needed(trips, settings.driving_rules):
        return NoScheduleError(long)
    found = [
        _describe(timetable, settings, piece, rule)
        for piece, rule in _broken_alone(timetable, settings, work)
        if _is_broken_in_any_shift(settings, piece, rule)
    ]
    return NoScheduleError(listing(found, most=3, separator=" ")) if found else None


def likely_obstacle(
    timetable: Timetable, settings: Settings, work: Sequence[Work], proven: bool
) -> NoScheduleError:
    """A piece that is no shift by itself is the only thing that can be in the way."""
    found = [
        _describe(timetable, settings, *each) for each in _broken_alone(timetable, settings, work)
    ]
    unknown = msg("No shifts were found, but some may exist. Raise the time limit or the effort.")
    return NoScheduleError(listing([unknown] * (not proven) + found, most=3, separator=" "), proven)


def _broken_alone(
    timetable: Timetable, settings: Settings, work: Sequence[Work]
) -> Iterator[tuple[Shift, str]]:
    """Yield each piece between two chances of relief that breaks a rule by itself, with that rule."""
    piece: list[Work] = []
    for each, following in zip(work, [*work[1:], None], strict=True):
        piece.append(each)
        if (
            following is None
            or not each.leads_to(following)
            or {each.move.destination, following.move.origin} <= timetable.relief_places
        ):
            alone, piece = Shift.of("", piece, timetable), []
            if rule := next(own_faults(timetable, settings, alone), None):
                yield alone, rule


def _is_broken_in_any_shift(settings: Settings, piece: Shift, rule: str) -> bool:
    rules = settings.driving_rules
    if rule == "driving_break" and rules.rest:
        # Pauses before the piece may make one inside it a break. All that matters is which one.
        pauses = (b.move.start - a.move.end for a, b in pairwise(piece.work))
        lacking = accumulate((each for each in pauses if each >= rules.least_pause), initial=0)
        earlier = (rules.rest.pause - each for each in lacking if 0 < each < rules.rest.pause)
        return not any(
            has_its_breaks(settings, piece.work, DrivingClock(0, e, piece.start)) for e in earlier
        )
    if rule == "max_span":
        return replace(piece, way_back=0).end - piece.start > rules.most_span
    return rule != "way_back"


def _describe(timetable: Timetable, settings: Settings, piece: Shift, rule: str) -> Message:
    first, last = piece.work[0].move, piece.work[-1].move
    origin, destination = (timetable.place(at).label for at in (first.origin, last.destination))
    stretch = msg(
        "One driver must take bus {duty} from {origin} at {start} to {destination} at {end}",
        duty=piece.work[0].duty,
        origin=origin,
        start=clock(first.start),
        destination=destination,
        end=clock(last.end),
    )
    if rule == "relief":
        return msg(
            "{stretch}, and no shift may start or end at {place}. Make it a relief place.",
            stretch=stretch,
            place=destination if first.origin in timetable.relief_places else origin,
        )
    if rule == "way_back":
        return msg(
            "{stretch}, and the time to get back is not known. Add that deadhead.", stretch=stretch
        )
    if rule == "max_span" and not _is_broken_in_any_shift(settings, piece, rule):
        return msg(
            "{stretch}, which with the way back is too long a shift. Raise that limit.",
            stretch=stretch,
        )
    stops = dict.fromkeys(timetable.place(each.move.origin).label for each in piece.work[1:])
    remedy = (
        msg("Allow reliefs at one of {places}, or send a second driver.", places=listing(stops))
        if stops
        else msg("Send a second driver.")
    )
    return msg(
        "{stretch}, which breaks a rule: {rule}. {remedy}",
        stretch=stretch,
        rule=RULES[rule].label,
        remedy=remedy,
    )
