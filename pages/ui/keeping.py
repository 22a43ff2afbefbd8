"""Keep a visitor's history of studies on disk, and bring it back.

The index's keys are part of the format. To change one, raise FORMAT_VERSION and migrate here.
"""

import logging
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from pages.ui.history import History, Version
from pages.ui.session import Session
from vsp_core.i18n import LANGUAGES, Message, msg
from vsp_core.readers.packed import pack_text, unpack, unpack_text
from vsp_core.runtime.store import Store
from vsp_core.study.codec.earlier_formats import earlier_choices, with_earlier_results
from vsp_core.study.codec.parts import PartReader, PartWriter, Saved
from vsp_core.study.codec.studies import decode_choices, encode_study, with_saved_results
from vsp_core.study.study import Study

FORMAT_VERSION = 2
_SECONDS_TO_RETRY = 10
_DAMAGED = msg(
    "Your stored work is damaged, and can't be opened. Upload your files or a saved workbook again."
)
_RESULTS_DAMAGED = msg(
    "Your stored plan and scenarios are damaged, and can't be opened. Your files and settings are "
    "here. Solve again."
)
_LATER = msg(
    "Your stored work was saved by a later release. Upgrade the planner to open it. Any new work "
    "here replaces it."
)
_log = logging.getLogger(__name__)


class Keeper:
    """One visitor's. It is for one thread at a time."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.damage: Message | None = None
        """Why the stored work was not opened. It stays on disk until new work replaces it."""
        self.failure: str | None = None
        """Why the latest work is not on disk."""
        self._kept: tuple[str, History] | None = None
        self._writer = PartWriter()
        self._retry_at = 0.0

    def restore(self) -> Session | None:
        """Return the stored session, or None if there is none that can be opened."""
        try:
            if (index := self.store.read_index()) is None:
                return None
            self.store.renew()
            if index["format"] > FORMAT_VERSION:
                self.damage = _LATER
                return None
            if index["language"] not in LANGUAGES:
                raise ValueError("no language")
            history = self._of_format_1(index) if index["format"] == 1 else self._history(index)
        except Exception as error:
            _log.warning("The project in %s can't be opened: %r", self.store.folder, error)
            self.damage = _DAMAGED
            return None
        self._kept = index["language"], history
        return Session(index["language"], history)

    def save(self, session: Session) -> None:
        """Write what has changed, if anything has."""
        if time.monotonic() < self._retry_at:
            return
        try:
            session.collect()  # No page may be open to do so.
            self._write(session.language, session.history)
            self.failure = None
        except Exception as error:
            if not self.failure:
                _log.warning("The project can't be kept in %s: %r", self.store.folder, error)
            self.failure = getattr(error, "strerror", None) or type(error).__name__
            self._retry_at, self._writer = time.monotonic() + _SECONDS_TO_RETRY, PartWriter()

    def delete(self) -> None:
        self.store.delete()
        self._kept, self._writer, self.damage = None, PartWriter(), None

    def _write(self, language: str, history: History) -> None:
        versions = history.now, *history.past, *history.future, *history.recent
        if self._kept == (language, history) or all(each.is_a_look for each in versions):
            return
        needed: set[str] = set()

        def entry(version: Version) -> dict[str, Any]:
            saved = version.saved or self._writer.save(version.study, encode_study)
            needed.update(saved.needs)
            return {
                "action": version.action and pack_text(version.action),
                "key": version.key,
                "name": pack_text(version.name),
                "time": version.time,
                "is_a_look": version.is_a_look,
                "study": saved.name,
                "needs": sorted(saved.needs),
            }

        index = {"format": FORMAT_VERSION, "language": language, "now": entry(history.now)}
        for name in "past", "future", "recent":
            index[name] = list(map(entry, getattr(history, name)))
        self.store.write(index, self._writer.parts, needed)
        self._writer.remember_only(needed)
        self._kept, self.damage = (language, history), None

    def _history(self, index: dict[str, Any]) -> History:
        reader = PartReader(self.store.read_part)

        def choices(entry: dict[str, Any]) -> tuple[Study, Callable[[Study], Study]]:
            saved = unpack(reader.read(entry["study"]))
            study = replace(decode_choices(reader, saved, Study), key=entry["key"])
            return study, partial(with_saved_results, reader, saved)

        def version(entry: dict[str, Any]) -> Version:
            def load() -> Study:
                study, with_results = choices(entry)
                return with_results(study)

            action = entry["action"] and unpack_text(entry["action"])
            saved = Saved(entry["study"], frozenset(entry["needs"]))
            about = action, entry["key"], unpack_text(entry["name"])
            return Version(*about, load, entry["time"], saved, entry["is_a_look"])

        now = version(index["now"])
        others = (tuple(map(version, index[name])) for name in ("past", "future", "recent"))
        return History(now, *others).amended(self._as_whole_as_can_be(*choices(index["now"])))

    def _of_format_1(self, index: dict[str, Any]) -> History:
        study = earlier_choices(index, self.store.read_part, Study)
        with_results = partial(with_earlier_results, index, self.store.read_part)
        return History(Version.of(self._as_whole_as_can_be(study, with_results), None))

    def _as_whole_as_can_be(self, study: Study, with_results: Callable[[Study], Study]) -> Study:
        try:
            return with_results(study)
        except Exception as error:
            _log.warning("The results in %s can't be opened: %r", self.store.folder, error)
            self.damage = _RESULTS_DAMAGED
            return study
