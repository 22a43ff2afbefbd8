"""Units of time, and how times and numbers are written."""

import re
import unicodedata

MINUTE = 60
HOUR = 60 * MINUTE
DAY = 24 * HOUR
MINUTES_PER_DAY = DAY // MINUTE


def clock(seconds: int) -> str:
    """Return a time of the service day as HH:MM, with seconds only if it has any."""
    minutes, second = divmod(abs(seconds), MINUTE)
    text = f"{'-' if seconds < 0 else ''}{minutes // 60:02}:{minutes % 60:02}"
    return f"{text}:{second:02}" if second else text


def number(value: float, decimals: int = 1) -> str:
    """Return a number for people to read: grouped in thousands, without trailing zeros."""
    text = f"{round(value, decimals) + 0.0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def plain_number(value: float, decimals: int = 9) -> int | float:
    """Return a number for files and JSON: whole if it can be, and free of rounding noise."""
    rounded = round(float(value), decimals)
    return int(rounded) if rounded.is_integer() else rounded


def parse_clock(text: str) -> int:
    """Return the seconds of a time written HH:MM or HH:MM:SS, or raise ValueError."""
    if not (match := re.fullmatch(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?", text.strip())):
        raise ValueError(text)
    return int(match[1]) * HOUR + int(match[2]) * MINUTE + int(match[3] or 0)


def text_width(text: str) -> int:
    """Return the columns that a text takes. A Chinese character takes two."""
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in text)
