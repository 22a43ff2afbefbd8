"""Tell which days of the week a word such as "Mon-Fri" or 每日 stands for."""

import re
import unicodedata
from functools import lru_cache

EVERY_DAY = frozenset(range(7))
_NAMES = (
    "monday mon mo 一 月",
    "tuesday tues tue tu 二 火",
    "wednesday weds wed we 三 水",
    "thursday thurs thur thu th 四 木",
    "friday fri fr 五 金",
    "saturday sat sa 六 土",
    "sunday sun su 日 天",
)
_SPANS = {
    "daily everyday alldays 每日 每天 毎日 天天 全週 全周 平假日": EVERY_DAY,
    "weekday wkdy workday m-f 平日 平常日 工作日": frozenset(range(5)),
    "weekend 例假日 假日 週末 周末": frozenset({5, 6}),
}
_DAYS = {word: frozenset({day}) for day, words in enumerate(_NAMES) for word in words.split()}
_DAYS |= {word: days for words, days in _SPANS.items() for word in words.split()}
_WORD = "|".join(sorted(_DAYS, key=len, reverse=True))
_PART = re.compile(rf"({_WORD})(?:(?<=day)s|(?<=end)s)?(?:(?:[-–~〜至到]|to|thru)({_WORD})s?)?")
_FILLER = re.compile(
    r"星期|禮拜|每?[週周](?=[一二三四五六日天])|曜日?|行駛|only|and|[\s.,;/&+、及和與]"
)
TICKS = {"1", "true", "yes", "y", "v", "ｖ", "ˇ", "✓", "✔", "√", "☑", "o", "○", "◯", "●", "◎", "是"}
"""Not `x`, which some tables use for yes and others for no."""


@lru_cache(maxsize=1024)
def days_of(text: str) -> frozenset[int]:
    """Return the days, from Monday as 0. There are none unless the whole text is understood."""
    text = _FILLER.sub("", unicodedata.normalize("NFKC", text).casefold())
    if re.fullmatch(r"[01]{7}", text):
        return frozenset(day for day in EVERY_DAY if text[day] == "1")
    if _PART.sub("", text):
        return frozenset()
    days = set[int]()
    for first, last in _PART.findall(text):
        days |= _DAYS[first]
        if last:
            start = min(_DAYS[first])
            days |= {(start + step) % 7 for step in range((max(_DAYS[last]) - start) % 7 + 1)}
    return frozenset(days)


def spelt_out(headers: list[str]) -> list[str]:
    """Return the headers with a week of initials spelt out, as T and S each come twice."""
    initials = "".join(header.casefold() if len(header) == 1 else "?" for header in headers)
    if not (week := re.search("mtw[tr]f(s[su]?)?|[su]mtw[tr]fs", initials)):
        return headers
    first = 0 if week[0][0] == "m" else 6
    names = [_NAMES[(first + step) % 7][:3].title() for step in range(len(week[0]))]
    return [*headers[: week.start()], *names, *headers[week.end() :]]


def covers(value: str, chosen: str) -> bool:
    """Tell whether trips of the day type `value` run on all the days of `chosen`."""
    days, wanted = days_of(value), days_of(chosen)
    return days == EVERY_DAY or bool(wanted and wanted <= days)
