"""Stage 1: the least cost without μ. Each method is tried only if the last left a gap."""

from vsp_core.i18n import msg
from vsp_core.solver.flow import Relaxation
from vsp_core.solver.housing import house
from vsp_core.solver.proof import Proof
from vsp_core.solver.roster import Outcome
from vsp_core.solver.search import anneal
from vsp_core.solver.work import Work

HOMING_STEPS = 3000


def minimise(relaxation: Relaxation, work: Work) -> Outcome:
    """Find the cheapest schedule, starting from its flow."""
    problem = relaxation.problem
    work.report(msg("Linking trips"))
    chains = relaxation.chains()
    start = house(problem, chains) if chains else None
    outcome = Outcome(bound=relaxation.bound).offered(start)
    if not outcome.is_proven and work.seconds_left:
        work.report(msg("Proving the best use of the depots"), 0.2)
        outcome = Proof(relaxation, outcome, work.within(0.85)).run()
    start = outcome.roster or start
    if start and not outcome.is_proven:
        for roster, done in anneal(start, (), round(HOMING_STEPS * work.effort), work):
            work.part(0.7, 1).report(msg("Bringing the buses home"), done)
            if (outcome := outcome.offered(roster)).is_proven:
                break
    return outcome


def fewest_buses(relaxation: Relaxation, found: int, work: Work) -> int:
    """Return a proven floor for the fleet, given a schedule of `found` buses."""
    problem = relaxation.problem
    free = relaxation if relaxation.buses is None else Relaxation(problem)
    flow_is_exact = len(problem.homes) == 1 and not problem.network.has_choices
    if free.fewest == found or flow_is_exact:
        return free.fewest
    return max(free.fewest, round(minimise(Relaxation(problem.counting_buses()), work).bound))
