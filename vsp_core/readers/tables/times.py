"""Read times of day, however they were typed or stored."""

import datetime
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from vsp_core.model.units import DAY, HOUR, MINUTE
from vsp_core.readers.tables.cells import Cell

LATEST = 72 * HOUR
_MORNING = r"a\.?\s?m?\.?|上午|早上|凌晨|清晨|午前"
_AFTERNOON = r"p\.?\s?m?\.?|下午|晚上|傍晚|中午|午後|午后"
_NEXT_DAY = r"[翌次隔][日天]|翌|next\s?day"
_TIME = re.compile(
    rf"""(?:(?P<date>\d{{1,4}}[-/.年]\d{{1,2}}[-/.月]\d{{1,4}})(?:日\s*|,?\s+|t))?
    (?P<next_before>{_NEXT_DAY})?\s*(?P<half_before>{_MORNING}|{_AFTERNOON})?\s*
    (?P<hour>\d{{1,2}})
    (?:\s*(?P<mark>[:.h時时點点])\s*(?P<minute>\d\d|\d(?=分))分?(?:[:.]?(?P<second>\d\d(?:\.\d+)?)秒?)?)?
    \s*(?P<half_after>{_MORNING}|{_AFTERNOON})?
    (?:z|[+-]\d\d:?\d\d)?\s*(?P<next_after>\+1\s?(?:d|day|日|天)?|{_NEXT_DAY})?""",
    re.VERBOSE,
)
_APX = re.compile(r"(0?[1-9]|1[0-2])([0-5]\d) ?(am?|pm?|x|AM|PM)")
"""Such as 605a, and 1215x after midnight. In capitals it is as likely to be a route."""
_MARK = r"[*#†‡§^※\u25a0-\u27bf]+|[(\[【](?:[^\d()\[\]【】]{1,12}|\d)[)\]】]"
_LETTER = r"(?![apxmnAPXMN])[^\W\d_]"
_MARKED = re.compile(
    rf"((?:{_MARK}|{_LETTER}(?=\d))?)\s*(.*?\d:\d\d.*?)\s*"
    rf"((?:(?<=[\d\s]){_LETTER})?(?:{_MARK})?(?:{_MARK})?)"
)
_SHIFTS_TIME = re.compile(r"[翌次隔前昨跨午晚]|next|prev|night|\+|\b[ap]\.?m\b", re.IGNORECASE)
_NUMBER = re.compile(r"\d{1,6}(?:[.,]\d+)?")
_EXCEL_DAY_ZERO = datetime.date(1899, 12, 30)


class Stamp(NamedTuple):
    seconds: int
    dates: tuple[int, ...] = ()
    """If it has a date: the day's number when read day first, and when read month first."""
    mark: str = ""
    """A footnote mark that stood beside it."""


class TimeReader:
    """Reads the cells of a table's time columns, which it first surveys as a whole.

    A bare number means what its neighbours show: 0.25 is 06:00 among Excel's fractions of a day,
    and 00:25 among times such as 6.05. Where they show nothing, it is refused.
    """

    def __init__(self, cells: Iterable[Cell]) -> None:
        distinct = set(cells)
        numbers = [number for cell in distinct if (number := _as_number(cell)) is not None]
        hundredths = {round(n % 1 * 100, 6) for n in numbers if 2 <= n < 48}
        padded = any(isinstance(c, str) and re.fullmatch(r"0\d[.,]\d\d", c) for c in distinct)
        unlike_hours = padded or bool(hundredths - {0, 25, 50})
        self._dotted = unlike_hours and all(n < 60 and n % 1 == 0 for n in hundredths)
        whole = [n for n in numbers if n >= 100 and n % 1 == 0]
        # Minutes since midnight look the same, until many of them end in 60 or more.
        self._compact = sum(n % 100 >= 60 for n in whole) <= len(whole) / 10 and bool(whole)
        self._apx = sum(map(_is_apx, distinct)) > len(distinct - {""}) / 2
        self._stamps = {cell: self._stamp(cell) for cell in distinct}

        dated = [stamp for stamp in self._stamps.values() if stamp and stamp.dates]
        readings = [[stamp.dates[order] for stamp in dated] for order in (0, 1)]
        spans = [max(days, default=0) - min(days, default=0) for days in readings]
        self._order = spans.index(min(spans))
        self._first_day = min(readings[self._order], default=0)

    def seconds(self, cell: Cell) -> int | None:
        """Return the seconds since the first day's midnight, or None if the cell is not a time."""
        if (stamp := self._stamps.get(cell)) is None:
            return None
        days = stamp.dates[self._order] - self._first_day if stamp.dates else 0
        return stamp.seconds + days * DAY

    def is_dated(self, cell: Cell) -> bool:
        return bool((stamp := self._stamps.get(cell)) and stamp.dates)

    def _stamp(self, cell: Cell) -> Stamp | None:
        if (number := _as_number(cell)) is None:
            return plain_stamp(cell.lower() if self._apx and isinstance(cell, str) else cell)
        if number % 1 == 0 and (self._compact or (isinstance(cell, str) and len(cell) == 4)):
            return _clock(*divmod(int(number), 100)) if number < 4800 else None
        if self._dotted and number < 48 and round(number * 100, 6) % 1 == 0:
            return _clock(*divmod(round(number * 100), 100))
        if number < 2:
            return Stamp(round(number * DAY)) if not self._dotted else None
        if 30_000 < number < 80_000 and number % 1:
            day = _EXCEL_DAY_ZERO.toordinal() + int(number)
            return Stamp(round(number % 1 * DAY), (day, day))
        return None


def looks_like_time(cell: Cell) -> bool:
    if (number := _as_number(cell)) is None:
        return plain_stamp(cell) is not None or _is_apx(cell)
    return number < 4800 or number % 1 > 0


def _is_apx(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_APX.fullmatch(cell.lower()))


def is_clock_like(cell: Cell) -> bool:
    """Tell whether a cell alone looks like a time: 6:05, 605 or 6.05."""
    text = f"{cell:g}" if isinstance(cell, int | float) else str(cell)
    return bool(plain_stamp(cell) or re.fullmatch(r"\d{1,2}\.?[0-5]\d", text))


def plain_stamp(cell: Cell) -> Stamp | None:
    """Read a time that needs no neighbours to be understood."""
    if isinstance(cell, str):
        return _parse(cell) if len(cell) < 50 else None
    if isinstance(cell, datetime.timedelta):
        return Stamp(round(cell.total_seconds())) if cell.days >= 0 else None
    if isinstance(cell, datetime.time):
        exact = cell.hour * HOUR + cell.minute * MINUTE + cell.second + cell.microsecond / 1e6
        return Stamp(round(exact))
    if isinstance(cell, datetime.date):
        time = plain_stamp(cell.time()) if isinstance(cell, datetime.datetime) else None
        return _on_date(time.seconds if time else 0, [cell, cell])
    return None


@lru_cache(maxsize=2**17)
def _parse(text: str) -> Stamp | None:
    text = unicodedata.normalize("NFKC", re.sub("[①-⑳]", lambda c: f"({ord(c[0]) - 0x245F})", text))
    if match := _APX.fullmatch(text):
        hour = int(match[1]) % 12 + {"a": 0, "p": 12, "x": 24}[match[3][0].lower()]
        return _clock(hour, int(match[2]))
    if stamp := _unmarked(text):
        return stamp
    if not (match := _MARKED.fullmatch(text)) or _SHIFTS_TIME.search(mark := match[1] + match[3]):
        return None
    stamp = _unmarked(match[2])
    return stamp and stamp._replace(mark=mark)


def _unmarked(text: str) -> Stamp | None:
    # Brackets may hold a part of the time, as in 04:30(隔日), but not its digits.
    text = re.sub(r"[(\[【](\D+?|\+1\D*?)[)\]】]", r" \1 ", text).strip()
    if not (match := _TIME.fullmatch(text.casefold())):
        return None
    hour, half = int(match["hour"]), match["half_before"] or match["half_after"]
    if not (half or match["minute"]) or (match["mark"] == "." and _as_number(text) is not None):
        return None
    # A1 and 2P are places and routes.
    if half in ("a", "p") and not match["minute"]:
        return None
    if half and hour <= 12:
        afternoon = re.fullmatch(_AFTERNOON, half) and not (half == "中午" and hour == 11)
        hour = 24 if (half, hour) == ("晚上", 12) else hour % 12 + (12 if afternoon else 0)
    elif half and re.fullmatch(_MORNING, half):
        return None
    hour += 24 if hour < 24 and (match["next_before"] or match["next_after"]) else 0
    stamp = _clock(hour, int(match["minute"] or 0), float(match["second"] or 0))
    if stamp is None or not match["date"]:
        return stamp
    return _on_date(stamp.seconds, _dates(*map(int, re.findall(r"\d+", match["date"]))))


def _dates(a: int, b: int, c: int) -> list[datetime.date]:
    year = c + 2000 if c < 100 else c
    dates = []
    for parts in [(a, b, c)] if a > 31 else [(year, b, a), (year, a, b)]:
        try:
            # Taiwan counts years from 1911.
            dates.append(datetime.date(parts[0] + (1911 if parts[0] < 200 else 0), *parts[1:]))
        except ValueError:
            continue
    return dates


def _on_date(seconds: int, dates: list[datetime.date]) -> Stamp | None:
    if not dates:
        return None
    date = dates[0]
    # A time without a date is stored on Excel's first days, in its 1900 or its 1904 system.
    if date.year in (1899, 1900, 1904):
        zero = datetime.date(1904, 1, 1) if date.year == 1904 else datetime.date(1899, 12, 31)
        return Stamp(seconds + max(0, date.toordinal() - zero.toordinal()) * DAY)
    return Stamp(seconds, (date.toordinal(), dates[-1].toordinal()))


def _clock(hour: int, minute: int, second: float = 0) -> Stamp | None:
    seconds = hour * HOUR + minute * MINUTE + round(second)
    return Stamp(seconds) if minute < 60 and second < 60 else None


def _as_number(cell: Cell) -> float | None:
    if isinstance(cell, str):
        text = cell if cell.isascii() else unicodedata.normalize("NFKC", cell)
        return float(text.replace(",", ".")) if text.isascii() and _NUMBER.fullmatch(text) else None
    is_number = isinstance(cell, int | float) and not isinstance(cell, bool)
    return float(cell) if is_number and cell >= 0 else None  # type: ignore[arg-type, operator]
