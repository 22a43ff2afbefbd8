"""Words in a cell that say something about trips: a headway, a span of time, or AM and PM."""

import re
import unicodedata
from typing import Literal

from vsp_core.model.units import HOUR, MINUTE
from vsp_core.readers.tables.cells import Cell
from vsp_core.readers.tables.times import plain_stamp

_MINUTES = r"(?:min(?:ute)?s?\b|分[鐘钟]?)"
_HOURS = r"(?:h(?:ou)?rs?\b|小[時时])"
_EVERY = re.compile(
    rf"(?:\bevery|每隔?|[間间]隔|班距|\bheadway)[\s:]*(?P<count>\d{{1,3}})?\s*"
    rf"(?:(?P<minutes>{_MINUTES})|{_HOURS})"
    rf"|(?<![-~–至到\d])(?P<leading>\d{{1,3}})[\s-]*{_MINUTES}\s*(?:一班|/班|headway|intervals?)"
)
_REPEATS = re.compile(
    r"\bevery\s+(?:\d|half|hour|few|ten|fi[fv]|twe|thirty)|hourly|\b(?:each|the|per|an) hour"
    r"|\bheadway|\bintervals?\b|\bfrequent|\brepeat|每隔|每\s*[\d半十二三]+\D{0,4}[分小]|每小[時时]"
    r"|班距|[間间]隔|分[鐘钟]?\s*[一/]班"
)
_CLOCK = re.compile(r"(?<![\d:])\d{1,2}:[0-5]\d(?:\s?[ap]\.?m\b)?")
_DATE = re.compile(r"\d{1,4}[-/.年]\d{1,2}[-/.月]\d{1,4}")
_SPAN_MARK = re.compile(r"\s*(?:[-–—~～－至到]|\bto\b)\s*")
_MORNING = re.compile(r"(?:early |late )?(?:a\.?m\.?|morning|上午|早上|凌晨|清晨|午前)(?: ?peak)?")
_AFTERNOON = re.compile(
    r"(?:early |late )?(?:p\.?m\.?|afternoon|evening|下午|晚上|傍晚|午後|午后)(?: ?peak)?"
)
_CANCELLED = re.compile(r"\bcancel|\bwithdrawn|\bsuspended|\bnot running|停[駛驶開开班]|取消")


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def stated_headway(text: str) -> int | None:
    """Return the seconds in words such as "then every 10 minutes", if they give just one headway."""
    headways = set()
    for match in _EVERY.finditer(_plain(text)):
        unit = MINUTE if match["minutes"] or match["leading"] else HOUR
        headways.add(int(match["count"] or match["leading"] or 1) * unit)
    return headways.pop() or None if len(headways) == 1 else None


def speaks_of_repeats(text: str) -> bool:
    """Tell whether words say that trips repeat, whether or not they say clearly how often."""
    return bool(_REPEATS.search(_plain(text)))


def speaks_of_cancelling(text: str) -> bool:
    """Tell whether words say that a trip does not run."""
    return bool(_CANCELLED.search(_plain(text)))


def times_among_words(text: str) -> list[int]:
    """Return the times of day in a text. One with a date says when a sheet was made, and has none."""
    if _DATE.search(text := _plain(text)):
        return []
    return [stamp.seconds for clock in _CLOCK.findall(text) if (stamp := plain_stamp(clock))]


def time_span(cell: Cell) -> tuple[int, int] | None:
    """Return the start and the end of a cell such as 06:00-09:00."""
    ends = _SPAN_MARK.split(cell) if isinstance(cell, str) else []
    if len(ends) == 2 and (start := plain_stamp(ends[0])) and (end := plain_stamp(ends[1])):
        return start.seconds, end.seconds
    return None


def half_of_day(cell: Cell) -> Literal["am", "pm"] | None:
    """Return the half of the day that a cell such as "PM" or 上午 names."""
    text = _plain(cell) if isinstance(cell, str) else ""
    if text == "a" or _MORNING.fullmatch(text):
        return "am"
    return "pm" if text == "p" or _AFTERNOON.fullmatch(text) else None
