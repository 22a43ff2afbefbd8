"""The solver's tuning. No parameter can make a result wrong or a bound false: only slower or looser.

Sizes and steps are for normal effort. `benchmarks/ablation.py` measures what the choices are worth.
"""

import math
from dataclasses import dataclass

from vsp_core.runtime.budget import Share


class Shares:
    """What each phase may take: of the time that is left when it starts, and of the effort."""

    # Stage 1.
    flow = Share(time=0.1)
    """A flow can't be interrupted, so this only moves the progress bar."""
    without_rules = Share(time=0.3, effort=0.2)
    depots = Share(time=0.85)
    depots_lp = Share(time=0.7)
    among_ties = Share(time=0.3)
    repair = Share(time=0.7)

    # Buses. With more to come, the last word on stage 1 is not worth waiting for.
    before_mileage = Share(time=0.7, effort=0.2)
    before_columns = Share(time=0.3, effort=0.5)
    before_both = Share(time=0.3, effort=0.2)
    second_try = Share(time=0.7)
    fleet_floor = Share(time=0.3)
    fewer_buses = Share(time=0.3)
    mileage_before_columns = Share(time=0.4)
    each_other_fleet = Share(time=0.5)
    first_fleet = Share(time=0.4)

    # Column generation, for the fleet and then for the cost.
    counting = Share(time=0.9)
    counting_root = Share(time=0.4)
    counting_bound = Share(time=0.3)
    counting_dive = Share(time=0.8)
    root = Share(time=0.22)
    dive = Share(time=0.35)
    mending = Share(time=0.3)
    first_groups = Share(time=0.15)
    bound = Share(time=0.5)

    # Cities.
    maximum_flow = Share(time=0.3)
    parts = Share(time=0.6)
    city_polish = Share(effort=0.3)

    # Shifts.
    repair_before_columns = Share(time=0.4)
    repair_alone = Share(time=0.9)
    fewer_drivers = Share(time=0.85)
    paid_time = Share(time=0.6)

    # Frontiers.
    sketch = Share(time=0.2)
    smallest_fleet = Share(time=0.4)
    frontier_floor = Share(time=0.2)
    each_fleet_under_rules = Share(effort=0.2)
    """Rules are kept by search, which seldom ends in a proof."""


@dataclass(frozen=True)
class FlowParams:
    simplex_from_arcs: float = 50_000
    """A flow this large goes to network simplex even the first time. Infinite turns simplex off."""
    most_arcs: float = 7e6
    """A network this large takes about 2 GB. A larger one is solved in parts."""
    share_of_time_limit: float = 0.4
    """So is one that is likely to take more than this share of the time limit…"""
    always_seconds: float = 1.0
    """…and more than this."""
    smallest_part: int = 400
    """Trips."""
    nearest_places: int = 30
    """Maximum flow starts with the empty runs to so many places, and adds those that it lacks."""


@dataclass(frozen=True)
class ExactParams:
    nodes: int = 500
    """Of branch and bound, on the multi-commodity flow."""
    largest_lp: int = 150_000
    """Variables. So is `largest_mip`."""
    largest_mip: int = 20_000
    variables_per_trip: int = 12
    """An infeasible LP is widened to at least this, and each round of pricing adds a third of it."""
    pricing_rounds: int = 4
    largest_warm_lp: int = 30_000
    """Variables. Up to here, a frontier solves the whole LP once, and restarts from its basis."""
    warm_nodes: int = 150
    """Of branch and bound on that LP, for each fleet."""
    enumerate_up_to: int = 30
    """Trips. Up to here, a timetable is finished by set partitioning over all of its duties."""
    most_duties: int = 3_000_000
    """The enumeration gives up beyond this."""
    columns_at_once: int = 300
    most_columns: int = 100_000
    partitioning_nodes: int = 100_000
    retiming_nodes: int = 100


@dataclass(frozen=True)
class SearchParams:
    group_size: int = 48
    """A larger fleet is dealt into groups, as an assignment's time grows with the cube of its size."""
    exchanges_at_once: int = 5
    """Most exchanges change nothing, so several are priced together."""
    round_steps: int = 100
    """Steps between two looks at the solution as a whole."""
    cooling: float = 0.95
    """The share of a run after which the terms are true and the noise is gone."""
    open_ended: float = 0.2
    """The share of the steps whose segments run to the start or to the end of the day."""
    longest_segment: float = 0.65
    """As a share of the day. So is `most_jitter`, by which the cuts differ between duties."""
    most_jitter: float = 0.05
    polish_steps: int = 3000
    polish_noise: float = 0.04
    """As a share of the mean cost of a link."""


@dataclass(frozen=True)
class RepairParams:
    round_steps: int = 50
    patience: int = 16
    """Rounds without progress before buses are added, when few duties break a rule."""
    patience_among_ties: int = 80
    """Rounds without progress before a dearer solution than the start is considered."""
    patient_from: int = 60
    """Trips. Fewer have fewer exchanges to try, and get that much less patience."""


@dataclass(frozen=True)
class AnnealingParams:
    """One way to anneal towards even mileage."""

    weight: float
    """The multiple of μ that a run starts at."""
    blur: float
    """The share of the mean that the term's corner is rounded off by, at the start."""
    noise: float
    """As a share of the mean cost of a link."""
    longest_run: int
    """In steps. More steps are spent on more runs, each from the best solution so far."""


Pair = tuple[AnnealingParams, AnnealingParams]
"""One for each core."""


@dataclass(frozen=True)
class BalanceParams:
    steps: int = 12_000
    """In each of the opening searches, for a fleet that is searched as one group."""
    steps_per_trip: int = 30
    """Small timetables need fewer."""
    opening: Pair = (
        AnnealingParams(0.02, 0.1, 0.027, 100_000),
        AnnealingParams(2.5, 1, 0.04, 18_000),
    )
    """One lets the mileage in slowly. The other evens it out at any price, and wins the cost back."""
    polishing: Pair = (
        AnnealingParams(0.3, 0.02, 0.012, 6000),
        AnnealingParams(0.2, 0.01, 0.04, 12_000),
    )
    """From the better result of the opening. One barely loosens it, and one can leave a shallow dip."""
    opening_share: float = 0.75
    """Of all the steps."""
    before_columns: float = 0.15
    """The effort that the search gets if column generation on the whole timetable follows."""


@dataclass(frozen=True)
class ColumnParams:
    """Steps and cells are shares of a scale: a trip's cost, and what its km are worth under μ."""

    least_effort: float = 0.5
    whole_up_to: int = 1500
    """Trips. A larger timetable is worked on only in groups, which prove nothing."""
    work: float = 3.5e8
    """In comparisons of labels."""
    work_per_second: float = 4e7
    """At least. A pass for a bound can't be interrupted, so this limits it when time is short."""
    fine_rounds: int = 30
    rounds: int = 120
    dive_rounds: int = 3
    settled_within: float = 0.005
    group_trips: int = 350
    group_rounds: int = 40
    group_step: float = 0.5
    group_work: float = 400
    """For each trip and round."""
    group_sweeps: int = 60
    patience: int = 10
    """Pairs of groups without a gain."""
    first_step: float = 0.05
    longest_step: float = 1.5
    counting_step: float = 1.0
    """The first step when only duties are counted. The duals then have far to go."""
    few_new: float = 0.15
    many_new: float = 0.4
    """New columns for each trip in a round. With fewer the step grows, and with more it shrinks."""
    sweeps: int = 150
    columns_per_trip: int = 6
    coarsest: float = 0.3
    finest: float = 0.003
    """The cells in which labels' costs are compared."""
    level_cell: float = 0.2
    """In trips' worth of a rule's level."""
    bound_cells: tuple[float, float] = 0.001, 0.03
    bound_grids: tuple[float, ...] = 27, 9, 3, 1
    """Multiples of those cells."""
    work_of_a_call: float = 30_000
    sure_share: float = 0.7
    """A dive takes the largest column, and all above this."""
    tried: int = 30


@dataclass(frozen=True)
class SolverParams:
    flow: FlowParams = FlowParams()
    exact: ExactParams = ExactParams()
    search: SearchParams = SearchParams()
    repair: RepairParams = RepairParams()
    balance: BalanceParams = BalanceParams()
    columns: ColumnParams = ColumnParams()


DEFAULT_PARAMS = SolverParams()
TRIAL_PARAMS = SolverParams(
    exact=ExactParams(pricing_rounds=1), columns=ColumnParams(least_effort=math.inf)
)
"""For a schedule that is only tried out. Later rounds of pricing mostly raise the bound."""
