"""Reading and writing in a child process."""

import os
import time
from functools import partial

import pytest

from vsp_core.errors import InputError
from vsp_core.i18n import language, speaking
from vsp_core.runtime import errands
from vsp_core.runtime.errands import run_errand


def test_it_runs_elsewhere_in_the_visitors_language():
    assert run_errand(os.getpid, "a.csv") != os.getpid()
    with speaking("zh-TW"):
        assert run_errand(language, "a.csv") == "zh-TW"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (partial(os._exit, 1), "crashed"),
        (partial(bytearray, 2**62), "out of memory"),
        (partial(int, "x"), "itself failed"),
    ],
)
def test_a_failure_names_the_file_and_harms_no_later_errand(call, cause):
    with pytest.raises(InputError, match=f"a.csv: .*{cause}"):
        run_errand(call, "a.csv")
    assert run_errand(partial(int, "3"), "b.csv") == 3


def test_it_is_stopped_at_its_limit(monkeypatch):
    monkeypatch.setattr(errands, "MINUTES_ALLOWED", 0)
    with pytest.raises(InputError, match="was stopped after"):
        run_errand(partial(time.sleep, 600), "a.csv")
