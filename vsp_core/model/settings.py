"""What the manager chooses: the weights, the strategy, the rules, and how hard to search."""

from dataclasses import dataclass

from vsp_core.i18n import msg
from vsp_core.model.breaks import Break
from vsp_core.model.options import Choice, Number, Options, Parsed, Several, Switch, option
from vsp_core.model.units import MINUTES_PER_DAY

_WEIGHT = Number(0, 1e6)
_EFFORT = Choice({"quick": msg("Quick"), "normal": msg("Normal"), "thorough": msg("Thorough")})


@dataclass(frozen=True, kw_only=True)
class Settings(Options):
    """The settings of a solve. Each field mirrors the command's flag of the same name."""

    alpha: float = option(
        1.0,
        "--alpha",
        _WEIGHT,
        msg("Cost of an idle minute (α)"),
        msg(
            "A bus standing between two trips. "
            "The paper suggests a bus's price divided by its life in minutes."
        ),
    )
    beta: float | None = option(
        None,
        "--beta",
        Number(0, 1e12, unset="auto"),
        msg("Cost of one bus (β)"),
        msg(
            "The paper suggests a bus's depreciation for one day. "
            "Auto is a penalty, not a price: it is set just above the floor, to put the fleet first."
        ),
    )
    lambda_: float = option(
        10.0,
        "--lambda",
        _WEIGHT,
        msg("Cost of a route change (λ)"),
        msg(
            "A bus moving from one route to another. "
            "The paper suggests the cost of an idle minute plus a driver's pay for a minute."
        ),
    )
    mu: float = option(
        10.0,
        "--mu",
        _WEIGHT,
        msg("Cost of a km of uneven mileage (μ)"),
        msg(
            "Each km by which a bus's day differs from the fleet's mean. "
            "The paper suggests the cost of a service divided by the km between services."
        ),
    )
    omega: float = option(
        20.0,
        "--omega",
        _WEIGHT,
        msg("Cost of a minute run empty (ω)"),
        msg(
            "A deadhead: between trips, or to or from the depot. "
            "The paper suggests the cost of fuel for a minute."
        ),
    )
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
    max_span: float | None = option(
        None,
        "--max-span",
        Number(0.01, 1000, unset="none"),
        msg("Longest duty (hours)"),
        msg("From pull-out to pull-in."),
        "HOURS",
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
    buses: int | None = option(
        None,
        "--buses",
        Number(1, 1e6, whole=True, unset="auto"),
        msg("Fixed number of buses"),
        msg("Find the cheapest schedule with exactly this many buses."),
        "N",
    )
    effort: str = option(
        "normal",
        "--effort",
        _EFFORT,
        msg("Effort"),
        msg("How much work the search does."),
        "quick|normal|thorough",
    )
    seed: int = option(
        0,
        "--seed",
        Number(0, 2**32, whole=True),
        msg("Seed"),
        msg("The same input, settings and seed give the same schedule."),
        "N",
    )
    time_limit: float = option(
        60.0,
        "--time-limit",
        Number(0.001, 1e6),
        msg("Time limit (seconds)"),
        msg("When it is reached, the best schedule so far is returned."),
        "SECONDS",
    )
