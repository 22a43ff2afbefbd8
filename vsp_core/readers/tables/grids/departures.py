"""Tell the labels of a grid whose columns are not stops, but each a list of departures."""

import re
from typing import NamedTuple

from vsp_core.readers.tables import vocabulary

_ARROW = re.compile(r"(.+?)\s*(?:→|⇒|➔|➜|[-=]*[>＞]|開往|开往|往|至|\sto\s)\s*(.+)", re.I)
_DASH = re.compile(r"(.+?)\s*[-–—－~～↔⇄⇔]+\s*(.+)")
_FROM = re.compile(
    r"(?:from|departs?|departures? from|departing|leaves?|dep\.?)\s+(.+)"
    r"|[由自]?(.+?)[\s(（]*(?:(?:發車|发车|出發|出发|開車)(?:時[間刻]|时[间刻])?|[發发開]"
    r"|\b(?:dep\.?|departs?|departures?))[)）]?",
    re.I,
)
_TOWARDS = re.compile(r"(?:(?:to|towards?)\s+|開往|开往|往)(.+?)(?:方向)?", re.I)
_ONLY_DEPARTURES = re.compile(
    r"(?:發車|发车)?(?:時[間刻]|时[间刻])?|(?:departures?)? ?(?:times?)?", re.I
)
_TITLE_WORDS = re.compile(r"[(（].*?[)）]|時刻表|时刻表|班次表|\b(?:timetable|schedule)\b", re.I)
_NUMBER = re.compile(r"\s*(?:route|line|路[線线])?\s*([a-z]*\d[a-z\d]*)路?[\s:：]+", re.I)


class Departures(NamedTuple):
    """What a label says of the trips below it. Blank where it says nothing."""

    origin: str = ""
    destination: str = ""
    direction: str = ""
    day: str = ""


def departure_lists(labels: list[str], above: list[str]) -> list[Departures] | None:
    """Return what each column lists, or None if they may be stops. `above` may name their days."""
    dashed = {match.groups() for label in labels if (match := _DASH.fullmatch(label))}
    read = [_read_label(label, dashed) for label in labels]
    lists = [
        each._replace(day=each.day or _day(over))
        for each, over in zip(read, above, strict=True)
        if each
    ]
    one_ended = [each for each in lists if bool(each.origin) != bool(each.destination)]
    terminals = {each.origin or each.destination for each in one_ended}
    # Three or more places that buses leave in turn are the stops of one trip.
    is_mixed = len({bool(each.origin) for each in one_ended}) > 1
    if not lists or len(lists) < len(labels) or len(terminals) > 2 or is_mixed:
        return None
    return [_between(each, *terminals) if len(terminals) == 2 else each for each in lists]


def may_be_lists(labels: list[str]) -> bool:
    """Tell whether labels that were not clear enough for lists still don't look like stops."""
    read = [_read_label(label, set()) for label in labels]
    return all(read) or any(each and (each.direction or each.day or all(each[:2])) for each in read)


def titled(lists: Departures, title: str) -> Departures:
    """Fill the ends from a title such as "9901 Pine - Quay"."""
    text = vocabulary.DAY_TYPE_VALUE.sub("", _TITLE_WORDS.sub("", title))
    text = (text[number.end() :] if (number := _NUMBER.match(text)) else text).strip()
    match = _ARROW.fullmatch(text) or _DASH.fullmatch(text)
    if not match or any(_DASH.fullmatch(end) or end.isdigit() for end in match.groups()):
        return lists
    first, last = match.groups()
    if lists.origin or lists.destination:
        return _between(lists, first, last)
    if vocabulary.squash(lists.direction) in vocabulary.WAY_BACK:
        first, last = last, first
    return lists._replace(origin=first, destination=last)


def route_number(title: str) -> str | None:
    match = _NUMBER.match(title)
    return match[1] if match else None


def _between(lists: Departures, one: str, other: str) -> Departures:
    opposite = {one: other, other: one}
    return lists._replace(
        origin=lists.origin or opposite.get(lists.destination, ""),
        destination=lists.destination or opposite.get(lists.origin, ""),
    )


def _day(text: str) -> str:
    return text if vocabulary.DAY_TYPE_VALUE.search(text) else ""


def _read_label(label: str, dashed: set[tuple[str, ...]]) -> Departures | None:
    days = list(vocabulary.DAY_TYPE_VALUE.finditer(label))
    day = label[days[0].start() : days[-1].end()] if days else ""
    text = label.replace(day, "").strip(" ()（）:：/-") if day else label
    if day and (_ONLY_DEPARTURES.fullmatch(text) or len(text) < 2):
        return Departures(day=label)
    for word in vocabulary.spellings(text):
        if (way := re.sub("(發車)?(時間)?$", "", word)) in vocabulary.WAY_OUT | vocabulary.WAY_BACK:
            return Departures(direction=way, day=day)
    if match := _TOWARDS.fullmatch(text):
        return Departures(destination=match[1], day=day)
    if match := _ARROW.fullmatch(text):
        return Departures(match[1], match[2], day=day)
    # A stop's own name may have a dash, but then no other stop has it backwards.
    if (match := _DASH.fullmatch(text)) and (match[2], match[1]) in dashed:
        return Departures(match[1], match[2], day=day)
    if match := _FROM.fullmatch(text):
        return Departures(match[1] or match[2], day=day)
    return None
