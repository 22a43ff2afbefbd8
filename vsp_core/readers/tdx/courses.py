"""Where each run starts and ends, and how long it takes."""

import math
from typing import NamedTuple

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import msg
from vsp_core.readers.findings import BadRowError
from vsp_core.readers.tdx.records import Record, Stop
from vsp_core.readers.tdx.running import Estimate, RunningTimes
from vsp_core.readers.tdx.schedule import Journey, Run
from vsp_core.readers.tdx.stops import Network, Pattern


class Course(NamedTuple):
    origin: Stop
    destination: Stop
    seconds: int
    km: float | None = None
    estimate: Estimate | None = None
    """Of the part that the Schedule gives no time for."""
    is_partial: bool = False
    """Whether it leaves out an end of its sub-route."""


def course_of(run: Run, network: Network, times: RunningTimes) -> Course:
    journey = run.journey
    first, calls = journey.first, journey.calls
    pattern = network.pattern(first)
    is_timed = 0 < journey.last_timed == len(calls) - 1
    span = _span(journey, pattern) if pattern else None
    if pattern is None or span is None:
        if is_timed:
            return Course(_stop(first), _stop(calls[-1]), journey.seconds)
        # A Schedule that lists the stops lacks only the time, which the user can give.
        if len(calls) > 1 and (given := journey.sub_route.run_time):
            return Course(_stop(first), _stop(calls[-1]), given, estimate=Estimate(given))
        raise _no_end(first, network, pattern)

    start, timed, end = span
    seconds, estimate = journey.seconds, None
    if timed < end:
        if timed == start and journey.sub_route.run_time:
            estimate = Estimate(journey.sub_route.run_time)
        else:
            estimate = times.estimate(first, pattern, range(timed, end), run.departure + seconds)
        if estimate is None:
            cause = msg(
                "The running time of {subject} can't be estimated from its stops' positions.",
                subject=first.subject,
            )
            remedy = msg("Correct the positions in StopOfRoute, or give the minutes (--run-time).")
            raise BadRowError(cause, remedy)
        seconds += estimate.seconds
    km = round(math.fsum(pattern.leg_km[start:end]), 2)
    is_partial = end - start < len(pattern.leg_km)
    origin, destination = pattern.stops[start], pattern.stops[end]
    return Course(origin, destination, seconds, km if km > 0 else None, estimate, is_partial)


def _span(journey: Journey, pattern: Pattern) -> tuple[int, int, int] | None:
    """Return where on the pattern a journey starts, has its last time, and ends."""
    calls, terminus = journey.calls, len(pattern.stops) - 1
    if not calls:
        return 0, 0, terminus
    start, timed, end = (pattern.index(calls[at]) for at in (0, journey.last_timed, -1))
    if start is None or timed is None or end is None:
        return None
    if journey.last_timed and timed <= start:
        return None
    # A trip that lists every stop on its way turns short. One that lists only some goes on.
    if not 1 < len(calls) == end - start + 1:
        end = terminus
    return (start, timed, end) if start < end else None


def _stop(call: Record) -> Stop:
    if not call.stop.id:
        raise call.invalid("StopUID", "HSZ303809")
    return call.stop


def _no_end(first: Record, network: Network, pattern: Pattern | None) -> Exception:
    if not network:
        cause = msg("This TDX Schedule doesn't say where and when its trips end.")
        remedy = msg(
            "Download Bus/StopOfRoute from TDX for the same city or routes, and give the files "
            "together."
        )
        return InputError(Fault(cause, remedy, first.file))
    if pattern is None:
        cause = msg("StopOfRoute has no stops for {subject}.", subject=first.subject)
    else:
        cause = msg("The stops of {subject} don't fit StopOfRoute.", subject=first.subject)
    remedy = msg("Download Schedule and StopOfRoute on the same day, in full (without $top).")
    return BadRowError(cause, remedy)
