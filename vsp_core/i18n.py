"""Every text that a user reads passes through here, and so through gettext."""

import gettext
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from pathlib import Path

LANGUAGES = {"en": "English", "zh-TW": "繁體中文"}
LOCALES = Path(__file__).parent / "locales"
_language = ContextVar("language", default="en")
_names_flags = ContextVar("names_flags", default=True)
_FLAG = re.compile(r" ?[(（](?:--|\{flag\})[^)）]*[)）]")


@contextmanager
def speaking(language: str, names_flags: bool = True) -> Iterator[None]:
    """Set the language for this thread alone, so that each visitor has their own.

    A message may name the command's flag in brackets, which is of no use on a page.
    """
    before = _language.set(language), _names_flags.set(names_flags)
    try:
        yield
    finally:
        _language.reset(before[0])
        _names_flags.reset(before[1])


def language() -> str:
    return _language.get()


def nearest_language(tag: str | None) -> str:
    return "zh-TW" if (tag or "").lower().startswith("zh") else "en"


@cache
def _catalogue(language: str) -> gettext.NullTranslations:
    """The .po file is compiled when it is first needed, so there is no .mo file to fall behind."""
    if language == "en":
        return gettext.NullTranslations()
    from babel.messages import mofile, pofile

    compiled = io.BytesIO()
    with (LOCALES / f"{language}.po").open("rb") as source:
        mofile.write_mo(compiled, pofile.read_po(source))
    return gettext.GNUTranslations(io.BytesIO(compiled.getvalue()))


def translated(template: str) -> str:
    """Return a template in the present language, with its placeholders still to fill."""
    return _catalogue(language()).gettext(template)


@dataclass(frozen=True)
class Message:
    """A text that is translated when it is shown, so a stored one follows the reader's language.

    Messages are plain text. Whatever shows one escapes all of it, users' words included.
    """

    template: str
    values: tuple[tuple[str, object], ...] = ()
    plural: str | None = None
    count: int = 1

    def __str__(self) -> str:
        template = self._translated()
        return self._filled(template if _names_flags.get() else _FLAG.sub("", template))

    @property
    def first_sentence(self) -> str:
        """A note states its fact first. What follows is mostly advice to whoever runs the planner."""
        first = re.split(r"(?<=\.) |(?<=。)", self._translated())[0]
        return self._filled(_FLAG.sub("", first))

    def _translated(self) -> str:
        catalogue = _catalogue(language())
        if self.plural is None:
            return catalogue.gettext(self.template)
        return catalogue.ngettext(self.template, self.plural, self.count)

    def _filled(self, template: str) -> str:
        return template.format(n=f"{self.count:,}", **dict(self.values))


def msg(template: str, /, **values: object) -> Message:
    """Return a text to translate later."""
    return Message(template, tuple(values.items()))


def nmsg(singular: str, plural: str, count: int, /, **values: object) -> Message:
    """Return a text to translate later, whose form depends on `count`, written `{n}`."""
    return Message(singular, tuple(values.items()), plural, count)


def _(template: str, /, **values: object) -> str:
    """Return a text, translated now."""
    return str(msg(template, **values))


_JOINED = {
    ", ": msg("{items}, {item}"),
    " ": msg("{items} {item}"),
    " · ": msg("{items} · {item}"),
}
"""Each language has its own separators. Chinese has none between sentences."""


def listing(items: Iterable[object], most: int = 5, separator: str = ", ") -> Message:
    """Return the first few items, and how many more there are."""
    every = list(items)
    shown = Message("{items}", (("items", every[0] if every else ""),))
    for item in every[1:most]:
        shown = Message(_JOINED[separator].template, (("items", shown), ("item", item)))
    if len(every) <= most:
        return shown
    return msg("{items} and {more:,} more", items=shown, more=len(every) - most)
