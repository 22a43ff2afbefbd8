"""Compile a function once, keep it on disk, and let it run beside other threads."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def sources_digest(folder: Path = Path(__file__).parent) -> str:
    """Return a mark of all the code that a compiled function can call."""
    sources = b"".join(path.read_bytes() for path in sorted(folder.glob("*.py")))
    return hashlib.sha256(sources).hexdigest()[:12]


def compiled(function: Function) -> Function:
    """If the package's folder can't be written, Numba uses the user's cache folder."""
    # Numba notices a change only in the function's own file, and names its cache after this.
    function.__qualname__ += f"_{sources_digest()}"
    try:
        return cast(Function, numba.njit(function, cache=True, nogil=True))
    except RuntimeError:  # Nor can that.
        return cast(Function, numba.njit(function, nogil=True))


def is_cached(function: Any) -> bool:
    """Tell whether a compiled function is likely to be ready at once."""
    folder = function.stats.cache_path
    index = f"*.{function.py_func.__qualname__}-*.nbi"
    return bool(function.signatures or (folder and any(Path(folder).glob(index))))


def inner(function: Function) -> Function:
    """For a function that only compiled ones call, and that makes no array.

    Counting the references to its arrays would take longer than its own work.
    """
    options: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(function, **options))
