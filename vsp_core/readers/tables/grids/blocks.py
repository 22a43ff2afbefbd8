"""Cut a sheet into the blocks that may each be a grid of times."""

import re
from collections.abc import Iterator
from itertools import groupby, zip_longest

from vsp_core.readers.tables import vocabulary
from vsp_core.readers.tables.cells import Cell, NumberedRow
from vsp_core.readers.tables.columns import match_columns
from vsp_core.readers.tables.grids.departures import departure_lists
from vsp_core.readers.tables.phrases import speaks_of_repeats
from vsp_core.readers.tables.table import as_text
from vsp_core.readers.tables.times import is_clock_like, plain_stamp

NO_CALL = re.compile(r"[\W_]*|通過|不停|pass|n/a", re.IGNORECASE)
REMARKS = {"note", "notes", "remark", "remarks", "comment", "comments", "備註", "备注"}
REMARKS |= set(vocabulary.DAY_TYPE_HEADERS.split())
_ARRIVE_DEPART = {"arr", "arrive", "arrives", "arrival", "dep", "depart", "departs", "departure"}
_ARRIVE_DEPART |= {"leave", "lv", "ar", "到", "開", "發", "到站", "發車"}
_MINUTES_PAST = re.compile(r"[x*]{0,2}[:.]?[0-5]?\d", re.IGNORECASE)
_STOP_IDS = {"stopid", "stopno", "stopnumber", "stopcode", "站牌代碼", "站牌編號", "站碼"}


def blocks_of(rows: list[NumberedRow]) -> list[list[NumberedRow]]:
    blocks = [block for part in _side_by_side(rows) for block in _stacked(_plain(part))]
    # Lists of departures are one column wide, so the gaps between them set nothing apart.
    return blocks or list(_stacked(_plain(rows))) or _lone_lists(rows)


def is_timed(cells: list[Cell]) -> bool:
    """Tell whether a row holds times. The numbers after a label such as "Run" are not times."""
    label = vocabulary.squash(as_text(next(filter(None, cells), "")))
    if vocabulary.LABEL_HEADER.fullmatch(label) and not any(map(plain_stamp, cells)):
        return False
    return any(map(is_clock_like, cells[1:])) or any(map(plain_stamp, cells[:1]))


def _side_by_side(rows: list[NumberedRow]) -> Iterator[list[NumberedRow]]:
    """Split a sheet at its empty columns."""
    body = [(number, cells) for number, cells in rows if len(cells) - cells.count("") > 1]
    columns = zip_longest(*(cells for _, cells in body), fillvalue="")
    in_use = [any(cell != "" for cell in column) for column in columns]
    for used, group in groupby(range(len(in_use)), key=in_use.__getitem__):
        span = list(group)
        if used:
            yield [(number, cells[span[0] : span[-1] + 1]) for number, cells in rows]


def _stacked(rows: list[NumberedRow]) -> Iterator[list[NumberedRow]]:
    """Split rows into blocks, each of labels and then of times. Titles and notes are left out."""
    block: list[NumberedRow] = []
    has_times = titled = False
    for number, cells in rows:
        filled = [cell for cell in cells if cell != ""]
        timed = is_timed(cells)
        if len(filled) < 2 and not timed:
            titled |= bool(filled)
            continue
        if has_times and not timed and _stands_for_trips(cells):
            continue
        is_labels = not timed and not any(NO_CALL.fullmatch(as_text(c)) for c in filled)
        if has_times and (
            not _is_detail_row(cells, block, number)
            if is_labels
            else _starts_stops_again(cells, block, number, titled)
        ):
            yield block
            block, has_times = [], False
        block.append((number, cells))
        titled = False
        has_times |= timed and any(map(is_clock_like, cells[1:]))
    if has_times:
        yield block


def _stands_for_trips(cells: list[Cell]) -> bool:
    """Tell whether a row gives a headway, or the minutes past each hour, and so is not labels."""
    texts = list(map(as_text, cells))
    are_minutes = texts[0] and all(_MINUTES_PAST.fullmatch(text) for text in texts if text)
    return bool(are_minutes) or speaks_of_repeats(" ".join(texts))


def _lone_lists(rows: list[NumberedRow]) -> list[list[NumberedRow]]:
    """Split a sheet of one column at labels such as A→B. Other text among the times is a bad row."""
    column = [(number, [cell for cell in cells if cell != ""]) for number, cells in rows]
    if any(len(cells) != 1 for _, cells in column):
        return []
    blocks: list[list[NumberedRow]] = []
    for (number, cells), below in zip_longest(column, column[1:]):
        text = as_text(cells[0])
        lists = departure_lists([text], [""]) if below and is_timed(below[1]) else None
        if lists and not is_timed(cells) and (lists[0].direction or lists[0].destination):
            blocks.append([])
        if not blocks and is_timed(cells):
            return []
        if blocks and (is_timed(cells) or not vocabulary.NOTE.match(text)):
            blocks[-1].append((number, cells))
    return blocks


def _starts_stops_again(
    cells: list[Cell], block: list[NumberedRow], number: int, titled: bool
) -> bool:
    """A grid with its stops down has no labels above it, so only a gap or a title sets it apart."""
    label = as_text(cells[0])
    if number == block[-1][0] + 1 or not any(map(str.isalpha, label)) or plain_stamp(cells[0]):
        return False
    return titled or any(label == as_text(row[0]) for _, row in block if row)


def _is_detail_row(cells: list[Cell], block: list[NumberedRow], number: int) -> bool:
    """Tell whether a row such as "km" or "Block" belongs to the grid just above it."""
    label = as_text(cells[0])
    is_new = all(label != as_text(row[0]) for _, row in block if row)
    word = vocabulary.squash(label)
    meanings = match_columns([label], [], "trips", {}).keys() - {"stop", "stop_sequence"}
    is_known = word in REMARKS or meanings
    return number == block[-1][0] + 1 and is_new and bool(is_known)


def _plain(rows: list[NumberedRow]) -> list[NumberedRow]:
    """Leave out the header rows that only add "Arrive" and "Depart", or ids, to the stops' names."""
    plain: list[NumberedRow] = []
    for at, (number, cells) in enumerate(rows):
        words = [vocabulary.squash(as_text(cell)) for cell in cells if cell != ""]
        beside = [row for _, row in rows[max(0, at - 1) : at + 2] if row is not cells]
        is_extra = words and (words[0] in _STOP_IDS or set(words) <= _ARRIVE_DEPART)
        if not (is_extra and any(map(_are_names, beside))):
            plain.append((number, cells))
    return plain


def _are_names(cells: list[Cell]) -> bool:
    return len(cells) - cells.count("") > 1 and not any(map(is_clock_like, cells))
