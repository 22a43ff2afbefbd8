"""The sentence that follows the sliders."""

from dataclasses import replace

import streamlit as st

from pages.ui import work
from pages.ui.inputs import slider_steps
from pages.ui.session import Session
from vsp_core.analysis.preview import Previews, preview
from vsp_core.errors import InputError
from vsp_core.i18n import _
from vsp_core.model.weights import beta_floor, weights_for
from vsp_core.reporting.summary import count_buses
from vsp_core.runtime.budget import Budget
from vsp_core.runtime.jobs import JobRequest

MOST_BETA = 1e6
_MOST_TRIPS_INLINE = 1500
"""Up to here, one flow takes less time than starting a job."""


def sentence(session: Session) -> str:
    """Return the fleet in words. The page is drawn again when a job has more to tell."""
    timetable, settings = session.study.timetable, session.study.settings
    beta, is_running = weights_for(timetable, settings).bus, False
    kept = session.study.current
    if settings.goal == "money" and kept and not kept.variant and work.has_final_plan(session):
        return _("These settings give {buses}.", buses=count_buses(kept.whole.figures.buses))
    try:
        if len(timetable.trips) <= _MOST_TRIPS_INLINE:
            previews = preview(timetable, settings, Budget.start(settings), betas=[beta])
        else:
            previews, is_running = _from_job(session, beta)
    except InputError as error:
        return str(error)
    if beta not in previews:
        return (
            _("Working it out…")
            if is_running
            else _("Set the weights and the rules, and then solve.")
        )
    if (fleet := previews[beta]) is None:
        return _("These settings allow no schedule. Solve to see why.")
    buses = count_buses(fleet.buses)
    return {
        "exactly": _("These settings give {buses}.", buses=buses),
        "about": _("These settings give about {buses}. Solve to be sure.", buses=buses),
        "at least": _("These settings take at least {buses}.", buses=buses),
    }[fleet.certainty]


def _from_job(session: Session, beta: float) -> tuple[Previews, bool]:
    """One job works out every step of β's slider, which is then followed by looking up."""
    timetable, settings = session.study.timetable, replace(session.study.settings, beta=None)
    job = task.job if (task := session.tasks.get(preview)) else None
    is_for_these = job and (job.request.timetable, job.request.settings) == (timetable, settings)
    if not (
        job and is_for_these and beta in job.request.keywords["betas"] and not job.is_cancelled
    ):
        steps = [beta_floor(timetable, settings).auto_beta, *reversed(slider_steps(MOST_BETA))]
        betas = list(dict.fromkeys([beta, *steps]))
        job = session.ask(JobRequest(preview, timetable, settings, {"betas": betas}))
    if isinstance(job.error, InputError):
        raise job.error
    with st.sidebar:
        work.follow(session, job)
    found = session.study.analysis(job.request)
    return found.value if found else {}, job in session.snapshot.running
