"""The other plans that a manager would ask about, each solved in full."""

from dataclasses import replace

from vsp_core.analysis.plan import plan
from vsp_core.analysis.profile import USUAL_REST
from vsp_core.analysis.variants import Variant
from vsp_core.errors import NoScheduleError
from vsp_core.i18n import Message, msg
from vsp_core.model.settings import Settings
from vsp_core.model.settings.objective import LEAST_MONEY
from vsp_core.model.timetable import Timetable
from vsp_core.model.weights import fleet_first_beta
from vsp_core.runtime.budget import Budget
from vsp_core.runtime.worker import WorkerProcess


def alternatives(timetable: Timetable, settings: Settings, budget: Budget) -> list[Variant]:
    """Each keeps the user's rules and costs, and has an aim of its own."""
    base = replace(settings, **LEAST_MONEY)
    fixed_delta = replace(base, delta=base.weight("delta"))
    cases = {
        msg("Least money, as punctual as today"): base,
        msg("The fewest buses"): replace(
            fixed_delta, beta=fleet_first_beta(timetable, fixed_delta)
        ),
        msg("The paper's weights"): replace(settings, goal="paper", buses=None),
    }
    if timetable.baseline.has_current_duties:
        cases[msg("Today's rests kept")] = replace(
            base, keep_layovers=max(USUAL_REST, settings.keep_layovers)
        )
    # Two are solved at a time, and the first pair leaves time for the second.
    quiet, found = replace(budget, listener=None), []
    calls = [(*case, quiet, 0.5 if at < 2 else 1) for at, case in enumerate(cases.items())]
    with WorkerProcess(timetable, budget, is_worth_it=len(timetable.trips) > 200) as worker:
        for variant in worker.map(_solve, calls):
            found.append(variant)
            budget.report(msg("Solving the variants"), len(found) / len(calls))
    return found


def _solve(
    timetable: Timetable, label: Message, settings: Settings, budget: Budget, share: float
) -> Variant:
    try:
        return Variant(label, plan(timetable, settings, budget.with_time_share(share)))
    except NoScheduleError as error:
        return Variant(label, error)
