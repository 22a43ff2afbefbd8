"""Compile the solver's loops ahead, so that no user's time limit pays for that."""

import contextlib
import os
import threading

from vsp_core.runtime.process import Child, ChildLostError, ChildOverdueError

_SECONDS_TO_WAIT = 30
"""The first visitor's plan comes first."""
_MOST_SECONDS = 600


def compile_in_background() -> None:
    """Do it once, in a child process. If that fails, the first solve that needs them compiles."""

    def in_child() -> None:
        with contextlib.closing(Child(own_group=True, role="compiler")) as child:
            child.start(compile_now)
            with contextlib.suppress(ChildLostError, ChildOverdueError):
                child.result(_MOST_SECONDS)

    timer = threading.Timer(_SECONDS_TO_WAIT, in_child)
    timer.daemon = True
    timer.start()


def compile_now() -> None:
    """Solve a small sample that needs column generation, unless its loops are on disk."""
    if hasattr(os, "nice"):
        os.nice(10)
    from vsp_core import solver
    from vsp_core.study.study import Study

    if solver.must_compile():
        Study.open(sample="small-gtfs").with_settings(time_limit=_MOST_SECONDS).solve()
