"""Widgets that show what the session holds, and write back to it. So a reload loses nothing."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import Any

import streamlit as st

from pages.ui import show
from pages.ui.session import Session
from vsp_core.i18n import Message, _, msg
from vsp_core.model.options import Choice, Number, Options, Parsed, Several, Switch, Weight
from vsp_core.model.units import number
from vsp_core.study.study import Study

_SHOWN = "shown widgets"
_editions = count()


@dataclass
class _Shown:
    """One edition of a widget, and what it holds in the browser."""

    key: str
    labels: list[str]
    value: Any
    store: Callable[[Any], None]

    def take_change(self) -> None:
        if (new := st.session_state[self.key]) != self.value:
            self.value = new
            self.store(new)


def take_missed_changes() -> None:
    """A click right after typing stops the run that was to store the text, callbacks and all."""
    widgets: dict[str, _Shown] = st.session_state.get(_SHOWN, {})
    for name, shown in list(widgets.items()):
        if shown.key in st.session_state:
            shown.take_change()
        else:
            widgets.pop(name, None)


def bound(
    widget: Callable[..., Any],
    label: object,
    value: Any,
    store: Callable[[Any], None],
    key: str,
    /,
    **looks: Any,
) -> None:
    """Show `value`, and `store` what the user makes of it.

    Every click and every poll brings all that the browser holds, which may be out of date, and
    Streamlit takes any difference for the user's doing. So a widget is never given another value or
    other choices: a new edition replaces it.
    """
    labels = [looks["format_func"](option) for option in looks.get("options", ())]
    widgets: dict[str, _Shown] = st.session_state.setdefault(_SHOWN, {})
    shown = widgets.get(key)
    if shown is None or (shown.labels, shown.value) != (labels, value):
        shown = widgets[key] = _Shown(f"{key}--{next(_editions)}", labels, value, store)
    shown.store = store
    start = _starting_at(widget, value, looks)
    # Only a box that starts blank can be cleared, so such a one is filled in afterwards.
    if start.keys() & looks.keys() and value is not None:
        st.session_state[shown.key] = value
    # Streamlit may not hold just what it was given, and that is no change by the user.
    shown.value = widget(str(label), key=shown.key, on_change=shown.take_change, **start | looks)


def _starting_at(widget: Callable[..., Any], value: Any, looks: dict[str, Any]) -> dict[str, Any]:
    if widget in (st.selectbox, st.radio):
        return {"index": looks["options"].index(value) if value in looks["options"] else None}
    return {"default" if widget in (st.multiselect, st.segmented_control) else "value": value}


def choose(
    widget: Callable[..., Any],
    label: object,
    choices: Mapping[Any, object],
    value: Any,
    store: Callable[[Any], None],
    key: str,
    **looks: Any,
) -> None:
    # Streamlit tells choices apart by their labels, so no two may be the same.
    labels: dict[Any, str] = {}
    taken: set[str] = set()
    for choice, text in choices.items():
        labels[choice] = f"{text} ({choice})" if str(text) in taken else str(text)
        taken.add(labels[choice])
    if widget == st.selectbox:
        looks.setdefault("placeholder", _("Choose"))

    def take(new: Any) -> None:
        # A box that was drawn blank may be filled and cleared again before it is redrawn.
        if new is not None or value is not None:
            store(new)

    bound(widget, label, value, take, key, options=list(labels), format_func=labels.get, **looks)


def remembered(
    session: Session,
    widget: Callable[..., Any],
    label: object,
    key: str,
    default: Any,
    **looks: Any,
) -> Any:
    """Draw a widget that changes only the view, and return its value."""
    value = session.view.get(key, default)
    bound(widget, label, value, lambda new: session.view.update({key: new}), key, **looks)
    return value


def pick(
    session: Session,
    widget: Callable[..., Any],
    label: object,
    key: str,
    choices: Mapping[Any, object],
    default: Any,
    **looks: Any,
) -> Any:
    """Like `remembered`, among choices. One that is no longer offered falls away."""
    value = session.view.get(key, default)
    if isinstance(default, list):
        value = [each for each in value if each in choices]
    elif value not in choices:
        value = default
    if widget == st.segmented_control and len(choices) < 2:
        return value
    choose(widget, label, choices, value, lambda new: session.view.update({key: new}), key, **looks)
    return value


def switch_views(
    session: Session, key: str, views: Mapping[str, tuple[str, Callable[[Session], None]]]
) -> None:
    """Offer a page's views by their labels, and draw the chosen one."""
    labels = {name: label for name, (label, _draw) in views.items()}
    looks = {"required": True, "label_visibility": "collapsed"}
    name = pick(
        session, st.segmented_control, _("Question"), key, labels, next(iter(views)), **looks
    )
    views[name][1](session)


def change(session: Session, name: str, value: Any) -> bool:
    """Change one setting or reading option. Return False if the value was refused."""
    group, options = _owner(session.study, name)
    alter = Study.with_options if group == "options" else Study.with_settings
    action = msg("Change “{label}”", label=options.declared()[name].label)
    return session.apply(action, partial(alter, **{name: value}))


def action_button(
    session: Session,
    label: Message,
    alter: Callable[[Study], Study],
    then_solve: bool = False,
    action: Message | None = None,
    **looks: Any,
) -> None:
    """Draw a button that changes the study. Undo names it by `action`, or else by its label."""

    def act() -> None:
        session.apply(action or label, alter, then_solve)

    st.button(show.escaped(label), on_click=act, **looks)


def settings_of(**values: Any) -> Callable[[Study], Study]:
    """Return the change that sets these settings."""
    return partial(Study.with_settings, **values)


def _owner(study: Study, name: str) -> tuple[str, Options]:
    groups = {
        "settings": study.settings,
        "carrier": study.carrier,
        "options": study.calendar.options,
    }
    return next((group, options) for group, options in groups.items() if name in options.declared())


def _weight_in_force(study: Study, name: str) -> float | None:
    """None for a δ that is still to be searched for."""
    if name == "delta" and study.settings.goal == "money" and not study.settings.is_given(name):
        return study.current.result.searched_delta if study.current else None
    return study.settings.weight(name)


def setting(session: Session, name: str, **looks: Any) -> None:
    """Draw the widget that a declared setting or reading option calls for."""
    group, options = _owner(session.study, name)
    option, value = options.declared()[name], getattr(options, name)
    kind, key, looks = option.kind, f"{group}.{name}", {"help": show.escaped(option.help)} | looks

    def store(new: Any) -> None:
        change(session, name, new)

    if isinstance(kind, Switch):
        bound(st.toggle, option.label, value, store, key, wrap=True, **looks)
    elif isinstance(kind, Choice):
        choose(
            st.segmented_control,
            option.label,
            kind.labels,
            value,
            store,
            key,
            required=True,
            **looks,
        )
    elif isinstance(kind, Number):
        cast = int if kind.whole else float
        limits = {"min_value": cast(kind.least), "max_value": cast(kind.most), "step": cast(1)}
        blank = {"value": None, "placeholder": kind.describe(None)} if kind.unset else {}
        if isinstance(kind, Weight):
            # A weight that is left blank follows the aim.
            in_force = _weight_in_force(session.study, name)
            blank = {
                "value": None,
                "placeholder": _("Automatic") if in_force is None else number(in_force, 6),
            }
            value = value if session.study.settings.is_given(name) else None
        digits = {} if kind.whole else {"format": "%.12g"}
        bound(st.number_input, option.label, value, store, key, **limits, **digits, **blank | looks)
    else:
        _notation(session, name, **looks)


def _notation(session: Session, name: str, **looks: Any) -> None:
    """A box for a value with a notation of its own. A mistyped one stays there, to be corrected."""
    group, options = _owner(session.study, name)
    option, value = options.declared()[name], getattr(options, name)
    kind, key = option.kind, f"{group}.{name}"
    one = kind.each if isinstance(kind, Several) else kind
    example = one.example if isinstance(one, Parsed) else ""
    hint = _("For example: {example}", example=example) if example else None

    def store(text: str) -> None:
        lines = re.sub(r"\s*[,;，、]\s*", "\n", text) if isinstance(kind, Several) else text
        session.view[key] = {} if change(session, name, lines) else {value: text}
        session.notice = None

    mistyped = session.view.get(key, {}).get(value)
    with st.container():
        text = mistyped or kind.write(value).replace("\n", ", ")
        bound(st.text_input, option.label, text, store, key, placeholder=hint, **looks)
        if mistyped:
            show.note(_("This is not in use yet. {remedy}", remedy=kind.remedy()), "error")


def slider_steps(most: float) -> list[float]:
    """Round steps that grow, as weights matter by their ratios."""
    sizes = (step * 10.0**power for power in range(-1, 9) for step in (1, 1.5, 2, 3, 5, 7))
    return [0.0, *(round(size, 2) for size in sizes if most / 1e5 <= size <= most)]


def weight_slider(session: Session, name: str, value: float, most: float) -> None:
    steps = sorted({value, *slider_steps(most)})
    label = session.study.settings.declared()[name].label

    def store(new: float) -> None:
        change(session, name, new)

    labels = {step: number(step, 6) for step in steps}
    choose(
        st.select_slider,
        label,
        labels,
        value,
        store,
        f"slider.{name}",
        help=show.escaped(session.study.settings.declared()[name].help),
    )
