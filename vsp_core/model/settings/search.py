"""The settings that say how long to look for a better schedule."""

from dataclasses import dataclass

from vsp_core.i18n import msg
from vsp_core.model.options import (
    Choice,
    Number,
    Options,
    option,
)

_EFFORT = Choice({"quick": msg("Quick"), "normal": msg("Normal"), "thorough": msg("Thorough")})


@dataclass(frozen=True, kw_only=True)
class Search(Options):
    """The effort, the seed and the time limit."""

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
