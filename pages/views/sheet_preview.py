"""Draw the top of the user's own sheet, with what each column and row was taken for."""

import html
from collections.abc import Collection

import streamlit as st

from pages.ui import names
from vsp_core.i18n import _, msg
from vsp_core.readers.understood import RowUse, Understood

_ROW_USES = {
    RowUse.HEADERS: msg("Headers"),
    RowUse.STOP: msg("Stop"),
    RowUse.REPEAT: msg("Repeated trips"),
    RowUse.EMPTY_RUN: msg("Empty run"),
    RowUse.NOT_A_TRIP: msg("Not a trip"),
    RowUse.NOTE: msg("Title or note"),
    RowUse.IN_DOUBT: msg("In doubt"),
}
_IN_USE = {RowUse.HEADERS, RowUse.DATA, RowUse.STOP, RowUse.REPEAT, RowUse.EMPTY_RUN}


def sheet_preview(sheet: Understood, bad_rows: Collection[int]) -> None:
    """A table has each column's meaning above it. A grid has it beside each label."""
    width = max(len(cells) for _number, cells in sheet.first_rows)
    top = [_cell("th", _("Row")), _cell("th", _("Read as"))]
    for position in range(width):
        has_meaning = not sheet.is_grid and position < len(sheet.columns)
        meaning = _meaning(sheet, *sheet.columns[position]) if has_meaning else ""
        top.append(f"<th>{position + 1} {meaning}</th>")
    rows = (
        _row(sheet, number, cells, width, number in bad_rows) for number, cells in sheet.first_rows
    )
    st.html(
        f'<div class="vsp-table vsp-sheet" tabindex="0"><table><thead><tr>{"".join(top)}</tr></thead>'
        f"<tbody>{''.join(rows)}</tbody></table></div>"
    )


def _row(sheet: Understood, number: int, cells: tuple[str, ...], width: int, is_bad: bool) -> str:
    use = sheet.row_uses.get(number)
    if use is None and number == sheet.header_row and not sheet.is_grid:
        use = RowUse.HEADERS
    if is_bad:
        label, style = _("Bad row"), "doubted"
    elif use is None:
        label, style = (_("Left out"), "unused") if sheet.row_uses else ("", "")
    elif use is RowUse.DATA:
        label, style = _("Trip") if sheet.kind == "trips" else _("Used"), ""
    else:
        label = str(_ROW_USES[use])
        style = "doubted" if use is RowUse.IN_DOUBT else "" if use in _IN_USE else "unused"
    labels = dict(sheet.columns) if sheet.is_grid and use in (RowUse.HEADERS, RowUse.STOP) else {}
    shown = [_cell("th", str(number)), _cell("th", label)]
    for text in (*cells, *[""] * (width - len(cells))):
        meaning = _meaning(sheet, text, labels[text]) if text in labels else ""
        shown.append(f"<td>{html.escape(text)} {meaning}</td>")
    return f'<tr class="{style}">{"".join(shown)}</tr>'


def _meaning(sheet: Understood, key: str, name: str | None) -> str:
    if key in sheet.doubted_columns:
        return _cell("mark", _("In doubt"), "doubted")
    if name is None:
        return _cell("mark", _("(not used)"), "unused")
    return _cell("mark", meaning_label(name))


def meaning_label(name: str) -> str:
    """Return a column's everyday name. A distance's unit is read from its header, so it has none."""
    return _("Distance") if name == "distance_km" else str(names.COLUMNS[name])


def _cell(tag: str, text: str, style: str = "") -> str:
    return f'<{tag} class="{style}">{html.escape(text)}</{tag}>'
