"""Compile a function once, keep it on disk, and let it run beside other threads."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """If the package's folder can't be written, Numba uses the user's cache folder."""
    try:
        return cast(Function, numba.njit(function, cache=True, nogil=True))
    except RuntimeError:  # Nor can that.
        return cast(Function, numba.njit(function, nogil=True))


def is_cached(function: Any) -> bool:
    """Tell whether a compiled function is likely to be ready at once."""
    folder = function.stats.cache_path
    return bool(
        function.signatures or (folder and any(Path(folder).glob(f"*.{function.__name__}-*.nbi")))
    )


def inner(function: Function) -> Function:
    """For a function that only compiled ones call, and that makes no array.

    Counting the references to its arrays would take longer than its own work.
    """
    options: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(function, **options))
