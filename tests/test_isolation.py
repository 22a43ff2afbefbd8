"""Reading and writing in a child process."""

import os
import time
from functools import partial

import pytest

from vsp_core.errors import InputError
from vsp_core.i18n import language, speaking
from vsp_core.runtime import isolation
from vsp_core.runtime.isolation import run_in_subprocess


def test_it_runs_elsewhere_in_the_visitors_language():
    assert run_in_subprocess(os.getpid, "a.csv") != os.getpid()
    with speaking("zh-TW"):
        assert run_in_subprocess(language, "a.csv") == "zh-TW"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (partial(os._exit, 1), "crashed"),
        (partial(bytearray, 2**62), "out of memory"),
        (partial(int, "x"), "itself failed"),
    ],
)
def test_a_failure_names_the_file_and_harms_no_later_call(call, cause):
    with pytest.raises(InputError, match=f"a.csv: .*{cause}"):
        run_in_subprocess(call, "a.csv")
    assert run_in_subprocess(partial(int, "3"), "b.csv") == 3


def test_it_is_stopped_at_its_limit(monkeypatch):
    monkeypatch.setattr(isolation, "MINUTES_ALLOWED", 0)
    with pytest.raises(InputError, match="was stopped after"):
        run_in_subprocess(partial(time.sleep, 600), "a.csv")
