"""What does one bus more or fewer cost, and what would free one?"""

from pages.ui.inputs import switch_views
from pages.ui.session import Session
from pages.ui.shell import run_page
from pages.views import fleet_size, policies
from vsp_core.i18n import _


def draw(session: Session) -> None:
    views = {
        "frontier": (_("Fleet size"), fleet_size.frontier_view),
        "rules": (_("Rules and policies"), policies.rules_view),
        "bottleneck": (_("Why not fewer?"), fleet_size.bottleneck_view),
    }
    switch_views(session, "trade_off", views)


run_page(draw)
