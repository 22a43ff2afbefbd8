"""Each visitor's folder in the user's data folder: an index in JSON, and the parts that it names.

A part is named by its SHA-256, so it is written once, and damage to it shows. The index is replaced
last and in one step, so a folder always holds a whole project: the old one or the new.
"""

import contextlib
import hashlib
import json
import os
import re
import shutil
import sys
import tempfile
import time
from collections.abc import Mapping, Set
from pathlib import Path
from typing import Any

DAYS_KEPT = 30
"""After the last visit."""
_INDEX = "project.json"
_DIGEST = re.compile("[0-9a-f]{64}")


def projects_folder() -> Path | None:
    """None if nothing is to be kept."""
    if os.environ.get("VSP_KEEP_NOTHING"):
        return None
    if chosen := os.environ.get("VSP_DATA"):
        return Path(chosen) / "projects"
    # platformdirs would lose stored work: it follows XDG_DATA_HOME on macOS too, and on Windows
    # it passes over LOCALAPPDATA.
    if sys.platform == "win32":
        data = os.environ.get("LOCALAPPDATA") or "~/AppData/Local"
    elif sys.platform == "darwin":
        data = "~/Library/Application Support"
    else:
        data = os.environ.get("XDG_DATA_HOME") or "~/.local/share"
    return Path(data).expanduser() / "bus-fleet-planner" / "projects"


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


class Store:
    def __init__(self, projects: Path, key: str) -> None:
        # So no key can name a path, and a listing of the folders gives no key away.
        self.folder = projects / digest(key.encode())

    def read_index(self) -> Any:
        """None if nothing is stored."""
        try:
            return dict(json.loads((self.folder / _INDEX).read_bytes()))
        except (FileNotFoundError, NotADirectoryError):
            return None

    def read_part(self, name: str) -> bytes:
        if _DIGEST.fullmatch(name):
            if digest(data := (self.folder / name).read_bytes()) == name:
                return data
            (self.folder / name).unlink()  # Or it would pass for written, when it is given again.
        raise ValueError(f"the part {name} is damaged")

    def write(self, index: Mapping[str, Any], parts: Mapping[str, bytes], needed: Set[str]) -> None:
        """`parts` are by their digests. Any stored part that is not `needed` is deleted."""
        for folder in self.folder.parent, self.folder:
            folder.mkdir(0o700, parents=True, exist_ok=True)
        for name, data in parts.items():
            if not (self.folder / name).exists():
                self._replace(name, data)
        self._replace(_INDEX, json.dumps(index, indent=1).encode())
        for path in self.folder.iterdir():
            if path.name != _INDEX and path.name not in needed:
                with contextlib.suppress(OSError):
                    path.unlink()

    def _replace(self, name: str, data: bytes) -> None:
        handle, draft = tempfile.mkstemp(dir=self.folder)  # For this user alone.
        try:
            with os.fdopen(handle, "wb") as file:
                file.write(data)
                file.flush()
                os.fsync(handle)
            Path(draft).replace(self.folder / name)
        finally:
            Path(draft).unlink(missing_ok=True)

    def renew(self) -> None:
        """Count its days from now."""
        with contextlib.suppress(OSError):
            os.utime(self.folder)

    def delete(self) -> None:
        with contextlib.suppress(FileNotFoundError, NotADirectoryError):
            shutil.rmtree(self.folder)


def delete_expired(projects: Path) -> None:
    oldest = time.time() - DAYS_KEPT * 24 * 3600
    for folder in projects.glob("*"):
        with contextlib.suppress(OSError):
            if _DIGEST.fullmatch(folder.name) and folder.stat().st_mtime < oldest:
                shutil.rmtree(folder)
