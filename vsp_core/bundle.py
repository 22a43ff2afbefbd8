"""The release, and where its dashboard and samples are: in the package, or beside a checkout's."""

from pathlib import Path

VERSION = "0.1.0"
_PACKAGE = Path(__file__).resolve().parent
ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent
