"""What if the service changed?"""

from pages.ui.inputs import switch_views
from pages.ui.session import Session
from pages.ui.shell import run_page
from pages.views import route_costs, scenarios, steps
from vsp_core.i18n import _


def draw(session: Session) -> None:
    views = {
        "steps": (_("Change the service"), steps.steps_view),
        "routes": (_("What each route costs"), route_costs.route_costs_view),
        "scenarios": (_("Scenarios"), scenarios.scenarios_view),
    }
    switch_views(session, "what_if", views)


run_page(draw)
