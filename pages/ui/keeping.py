"""Keep a visitor's session on disk, and bring it back.

The index's keys are part of the format. To change one, raise FORMAT_VERSION and migrate in `_session`.
"""

import logging
import time
from dataclasses import asdict, dataclass
from typing import Any

from pages.ui.session import USUAL_SETTINGS, Session, Source, history_of
from vsp_core.i18n import LANGUAGES, Message, msg
from vsp_core.model.money import Carrier
from vsp_core.model.project import Project
from vsp_core.model.result import Result
from vsp_core.model.settings import Settings
from vsp_core.model.steps import pack_steps, unpack_steps
from vsp_core.model.timetable import Place, VehicleType
from vsp_core.readers.assembly import Edits
from vsp_core.readers.files import InputFile
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.record import Record, pack_record, unpack_record
from vsp_core.readers.samples import sample_files
from vsp_core.runtime.store import Store, digest

FORMAT_VERSION = 1
_SECONDS_TO_RETRY = 10
_PLAN, _MOVED, _SCENARIO = "plan", "moved", "scenario:"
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


@dataclass(frozen=True, eq=False)
class _Snapshot:
    choices: dict[str, Any]
    files: list[InputFile]
    results: dict[str, Result]

    def has_results_of(self, other: "_Snapshot") -> bool:
        return self.results.keys() == other.results.keys() and all(
            result is other.results[name] for name, result in self.results.items()
        )


_NOTHING = _Snapshot({}, [], {})


class Keeper:
    """One visitor's. It is for one thread at a time."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.damage: Message | None = None
        """Why the stored work was not opened. It stays on disk until new work replaces it."""
        self.failure: str | None = None
        """Why the latest work is not on disk."""
        self._kept = _NOTHING
        self._uploads: list[str] = []
        self._record: dict[str, bytes] = {}
        self._retry_at = 0.0

    def restore(self) -> Session | None:
        try:
            if (index := self.store.read_index()) is None:
                return None
            self.store.renew()
            if index["format"] > FORMAT_VERSION:
                self.damage = _LATER
                return None
            session = _session(index, self.store)
        except Exception as error:
            _log.warning("The project in %s can't be opened: %r", self.store.folder, error)
            self.damage = _DAMAGED
            return None
        try:
            if name := index["results"]:
                record = self.store.read_part(name)
                _add_results(session, index, record)
                self._record = {name: record}
        except Exception as error:
            _log.warning("The results in %s can't be opened: %r", self.store.folder, error)
            self.damage = _RESULTS_DAMAGED
        self._kept, self._uploads = _snapshot(session), [part for _, part in index["files"]]
        return session

    def save(self, session: Session) -> None:
        """Write what has changed, if anything has."""
        if time.monotonic() < self._retry_at:
            return
        try:
            self._write(_snapshot(session))
            self.failure = None
        except Exception as error:
            if not self.failure:
                _log.warning("The project can't be kept in %s: %r", self.store.folder, error)
            self.failure = getattr(error, "strerror", None) or type(error).__name__
            self._retry_at = time.monotonic() + _SECONDS_TO_RETRY

    def delete(self) -> None:
        self.store.delete()
        self._kept, self._uploads, self._record, self.damage = _NOTHING, [], {}, None

    def _write(self, now: _Snapshot) -> None:
        same_files, same_results = now.files == self._kept.files, now.has_results_of(self._kept)
        if same_files and same_results and now.choices == self._kept.choices:
            return
        if now is _NOTHING:
            self.delete()
            return
        uploads = self._uploads if same_files else [digest(file.data) for file in now.files]
        record = self._record if same_results else _packed(now.results)
        named = list(zip(now.files, uploads, strict=True))
        index = {
            "format": FORMAT_VERSION,
            "files": [[file.name, part] for file, part in named],
            "results": next(iter(record), None),
        }
        self.store.write(index | now.choices, {part: file.data for file, part in named} | record)
        self._kept, self._uploads, self._record, self.damage = now, uploads, record, None


def _snapshot(session: Session) -> _Snapshot:
    """It changes nothing, as a page may be using the session meanwhile."""
    ticks, is_partial = session.settled_plan
    results = {_SCENARIO + name: result for name, result in dict(session.scenarios).items()}
    is_only_looking = (
        session.is_untouched_sample
        and (session.settings, session.carrier) == (USUAL_SETTINGS, Carrier())
        and not (results or (ticks and ticks.is_touched))
    )
    if is_only_looking:
        return _NOTHING
    if ticks:
        results |= {_PLAN: ticks.solved} | ({_MOVED: ticks.moved} if ticks.moved else {})
    choices = {
        "language": session.language,
        "sample": session.sample,
        "options": session.options.as_text(),
        "edits": asdict(session.edits),
        "steps": pack_steps(session.history.now),
        "settings": session.settings.as_text(),
        "carrier": session.carrier.as_text(),
        "is_partial": is_partial,
        "unticked": ticks.skipped_trips if ticks else [],
        "draft": ticks and ticks.draft,
        "sources": {
            name: {"files": source.files, "options": source.options.as_text()}
            for name, source in dict(session.sources).items()
        },
    }
    return _Snapshot(choices, [] if session.sample else session.files, results)


def _packed(results: dict[str, Result]) -> dict[str, bytes]:
    if not results:
        return {}
    project = Project(next(iter(results.values())).timetable, scenarios=results)
    record = pack_record(Record(project, output_sheets=[], hides_deadheads=False)).encode()
    return {digest(record): record}


def _session(index: dict[str, Any], store: Store) -> Session:
    sample, edits = index["sample"], index["edits"]
    uploads = [InputFile(str(name), store.read_part(part)) for name, part in index["files"]]
    if index["language"] not in LANGUAGES or not (sample or uploads):
        raise ValueError("no language, or no files")
    return Session(
        index["language"],
        sample,
        sample_files(sample) if sample else uploads,
        ReadOptions(**index["options"]),
        Edits(
            tuple(Place(**row) for row in edits["places"]),
            tuple(VehicleType(**row) for row in edits["vehicle_types"]),
        ),
        Settings(**index["settings"]),
        Carrier(**index["carrier"]),
        history_of(unpack_steps(index.get("steps", ()))),
    )


def _add_results(session: Session, index: dict[str, Any], record: bytes) -> None:
    results = dict(unpack_record(record.decode()).project.scenarios)
    solved, moved = results.pop(_PLAN, None), results.pop(_MOVED, None)
    sources = {
        name: Source(str(source["files"]), ReadOptions(**source["options"]))
        for name, source in index["sources"].items()
    }
    if solved:
        session.adopt(solved, bool(index["is_partial"]))
        session.ticks.resume(moved, index["unticked"], index.get("draft"))
    session.scenarios = {name.removeprefix(_SCENARIO): each for name, each in results.items()}
    session.sources = sources
