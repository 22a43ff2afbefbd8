"""Put text, tables and charts on a page. Text goes in as escaped HTML, never as Markdown."""

import html
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from vsp_core.errors import InputError, describe_faults
from vsp_core.i18n import _, listing
from vsp_core.reporting.cells import Table, alignments, shown


def _tag(name: str, style: str, text: object) -> str:
    return f'<{name} class="vsp {style}">{html.escape(str(text))}</{name}>'


def answer(question: object, sentence: object) -> None:
    """Open a view with its question and its answer."""
    st.html((_tag("p", "question", question) if question else "") + _tag("h2", "answer", sentence))


def lead(text: object) -> None:
    """Say what must be read with the answer."""
    st.html(_tag("p", "lead", text))


def group(title: object) -> None:
    st.html(_tag("p", "group", title))


def heading(title: object) -> None:
    st.html(_tag("h3", "", title))


def title(text: object) -> None:
    st.html(_tag("p", "title", text))


def text(words: object) -> None:
    st.html(_tag("p", "", words))


def aside(text: object) -> None:
    st.html(_tag("p", "aside", text))


def amount(text: object) -> None:
    st.html(_tag("p", "amount", text), width=150)


def note(text: object, level: Literal["info", "warning", "error"] = "info") -> None:
    st.html(_tag("div", f"note {level}", text))


def bullets(texts: Iterable[object]) -> None:
    st.html('<ul class="vsp">' + "".join(_tag("li", "", text) for text in texts) + "</ul>")


def notes(warnings: Sequence[object], expanded: bool = False) -> None:
    if warnings:
        with st.expander(_("Notes and estimates ({count})", count=len(warnings)), expanded):
            bullets(warnings)


def doubts(doubts: Sequence[object]) -> None:
    """Unlike notes, these are never folded away."""
    if doubts:
        note(listing(doubts, most=len(doubts), separator=" "), "warning")


def faults(error: InputError) -> None:
    for paragraph in describe_faults(error.faults):
        note(paragraph, "error")


def escaped(text: object) -> str:
    """For the few places that take only Markdown."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", str(text))


def metrics(values: Mapping[str, object]) -> None:
    with st.container(horizontal=True):
        for label, value in values.items():
            st.metric(label, escaped(value), border=True)


class Figure(NamedTuple):
    """A headline figure, with its change from today below it."""

    label: object
    value: object
    change: object = ""
    mood: Literal["good", "bad", "plain"] = "plain"
    exact: object = ""
    """Shown when it is pointed at."""


def figures(shown: Iterable[Figure]) -> None:
    cards = (
        f'<div class="vsp-figure" title="{html.escape(str(each.exact))}">'
        + _tag("p", "label", each.label)
        + _tag("p", "value", each.value)
        + _tag("p", f"change {each.mood}", each.change)
        + "</div>"
        for each in shown
    )
    st.html(f'<div class="vsp-figures">{"".join(cards)}</div>')


def key(colours: Iterable[tuple[object, str]]) -> None:
    dots = (
        f'<span class="vsp-key"><i style="background:{colour}"></i>{html.escape(str(label))}</span>'
        for label, colour in colours
    )
    st.html("".join(dots))


def table(rows: Table, style: Literal["", "ledger"] = "") -> None:
    """Show a short table whole."""
    sides = alignments(rows)
    lines = (
        "".join(
            f'<{tag} class="{side}">{html.escape(shown(cell))}</{tag}>'
            for cell, side in zip(row, sides, strict=True)
        )
        for at, row in enumerate(rows)
        for tag in ["td" if at else "th"]
    )
    st.html(
        f'<div class="vsp-table {style}"><table>'
        + "".join(f"<tr>{line}</tr>" for line in lines)
        + "</table></div>"
    )


def long_table(rows: Iterable[Sequence[Any]]) -> None:
    """Show a table that scrolls and sorts."""
    headers, *body = rows
    # Columns go by position, as two headers may be the same in some language.
    labels = {f"column {at}": str(header) for at, header in enumerate(headers)}
    frame = pd.DataFrame(body, columns=list(labels))
    st.dataframe(frame, column_config=labels, hide_index=True, placeholder="")


def chart(figure: go.Figure, **options: Any) -> Any:
    return st.plotly_chart(figure, config={"displayModeBar": False}, **options)
