import doctest

import pytest

import vsp_core
from sample_data.generate import generate
from vsp_core import Settings, load_sample, solve
from vsp_core.bundle import ROOT


def test_the_samples_are_what_the_script_makes():
    for sample, files in generate().items():
        for name, data in files.items():
            assert (ROOT / "sample_data" / sample / name).read_bytes() == data, name


@pytest.mark.parametrize(
    ("name", "trips", "depots"), [("single-depot", 526, 1), ("three-depots", 395, 3)]
)
def test_a_samples_today_is_a_competent_one(name, trips, depots):
    result = solve(load_sample(name), Settings(mu=0))
    assert (len(result.timetable.trips), len(result.timetable.depots)) == (trips, depots)
    assert not result.today.undrivable_links
    assert 0.85 <= result.figures.buses / result.today.figures.buses <= 1


def test_the_packages_own_example_runs():
    assert doctest.testmod(vsp_core) == (0, 3)
