"""The settings that say what a bus may do."""

from dataclasses import dataclass

from vsp_core.i18n import msg
from vsp_core.model.breaks import Break
from vsp_core.model.options import (
    Number,
    Options,
    Parsed,
    Several,
    Switch,
    option,
)
from vsp_core.model.units import MINUTES_PER_DAY


@dataclass(frozen=True, kw_only=True)
class BusRules(Options):
    """Empty running, rests, range, depots and types."""

    pull_deadheads: bool = option(
        True,
        "--pull-deadheads",
        Switch(),
        msg("Buses may run empty to and from their depot"),
        msg("Without this, a bus's first trip starts at its depot, and its last trip ends there."),
    )
    link_deadheads: bool = option(
        True,
        "--link-deadheads",
        Switch(),
        msg("Buses may run empty between trips"),
        msg("Without this, a bus's next trip starts where its last one ended."),
    )
    layover: float = option(
        0.0,
        "--layover",
        Number(0, MINUTES_PER_DAY),
        msg("Least layover (minutes)"),
        msg("The least rest after every trip. The timetable can give a trip a longer one."),
        "MINUTES",
    )
    keep_layovers: float = option(
        0.0,
        "--keep-layovers",
        Number(0, MINUTES_PER_DAY),
        msg("Keep today's rests, up to (minutes)"),
        msg("Each trip keeps the rest that follows it today, up to this much."),
        "MINUTES",
    )
    breaks: tuple[Break, ...] = option(
        (),
        "--break",
        Several(Parsed(Break.parse, "30@11:00-14:00")),
        msg("Meal breaks"),
        msg(
            "30@11:00-14:00 gives 30 minutes' rest inside that window to each duty that starts "
            "before it and ends after it. After midnight, write 25:00 for 01:00."
        ),
        "30@11:00-14:00",
    )
    max_km: float | None = option(
        None,
        "--max-km",
        Number(0.01, 1e6, unset="none"),
        msg("Range of a bus (km)"),
        msg("The most that a bus drives in the day, empty runs included."),
        "KM",
    )
    max_deadhead: float | None = option(
        None,
        "--max-deadhead",
        Number(0, 1e6, unset="none"),
        msg("Longest empty run between trips (minutes)"),
        msg("Runs to and from the depot are not limited by this."),
        "MINUTES",
    )
    any_depot: bool = option(
        False,
        "--any-depot",
        Switch(),
        msg("A bus may end its day at another depot"),
        msg("Each depot still gets back as many buses, of each type, as it sent out."),
    )
    ignore_vehicle_types: bool = option(
        False,
        "--ignore-vehicle-types",
        Switch(),
        msg("Any bus may run any trip"),
        msg("Vehicle types are ignored, with their numbers, costs and ranges."),
    )
    park: float | None = option(
        None,
        "--park",
        Number(0, MINUTES_PER_DAY, unset="none"),
        msg("Paid minutes of a parked bus"),
        msg(
            "Between two trips a bus may park at a depot, where only this much of its stay is idle "
            "time. With the money aim it is 60, unless it is given."
        ),
        "MINUTES",
    )
