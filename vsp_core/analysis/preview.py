"""The fleet that each β would give, for a slider to follow."""

from collections.abc import Callable, Mapping, Sequence

from vsp_core import solver
from vsp_core.analysis.plan import timetable_in_force
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.runtime.budget import Budget

Previews = Mapping[float, solver.FleetPreview | None]
"""By β. None where there is no schedule."""


def preview(
    timetable: Timetable,
    settings: Settings,
    budget: Budget,
    show: Callable[[Previews], None] | None = None,
    betas: Sequence[float] = (),
) -> Previews:
    """The first β is shown as soon as it is known. The others restart from it, and are quick."""
    fleets = solver.preview_fleets(
        timetable_in_force(timetable, settings, budget.with_time_share(0.3).deadline),
        settings,
        budget,
        betas,
    )
    # The money goal's δ is still to be searched for, and today's buses may beat what it finds.
    is_rough = settings.goal == "money"
    found: dict[float, solver.FleetPreview | None] = {}
    for beta, fleet in zip(betas, fleets, strict=True):
        found[beta] = (
            fleet._replace(certainty="about")
            if is_rough and fleet and fleet.certainty == "exactly"
            else fleet
        )
        if show and len(found) == 1:
            show(dict(found))
    return found
