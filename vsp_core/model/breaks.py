"""A meal break: how long it is, and the window that it must fall in."""

import re
from dataclasses import dataclass

from vsp_core.model.units import MINUTE, clock, parse_clock, plain_number


@dataclass(frozen=True)
class Break:
    seconds: int
    opens: int
    closes: int

    @classmethod
    def parse(cls, text: str) -> "Break":
        """Read the notation 30@11:00-14:00."""
        if not (match := re.fullmatch(r"([\d.]+) *@ *([\d:]+) *[-–~] *([\d:]+)", text)):
            raise ValueError(text)
        rest = cls(round(float(match[1]) * MINUTE), parse_clock(match[2]), parse_clock(match[3]))
        if not 0 < rest.seconds <= rest.closes - rest.opens:
            raise ValueError(text)
        return rest

    def __str__(self) -> str:
        return f"{plain_number(self.seconds / MINUTE, 3)}@{clock(self.opens)}-{clock(self.closes)}"

    def is_owed(self, first_departure: int, last_arrival: int) -> bool:
        return first_departure < self.opens and last_arrival > self.closes

    def start_within(self, free_from: int, free_until: int) -> int | None:
        """Return the earliest start of the break in a stretch of standing, if it fits."""
        start = max(free_from, self.opens)
        return start if start + self.seconds <= min(free_until, self.closes) else None
