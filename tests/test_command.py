import json
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
TRIPS = "trip_id,route,origin,destination,departure,arrival,distance_km\n"
TRIPS += "007,1,A,B,08:00,09:02,20\nNA,2,B,A,09:00,10:00,20\n"


@pytest.fixture
def trips(tmp_path):
    (tmp_path / "trips.csv").write_text(TRIPS)
    return tmp_path / "trips.csv"


def test_json_has_every_promised_key_and_ids_stay_text(vsp, trips):
    code, out, _ = vsp("solve", trips, "--json")
    found = json.loads(out)
    keys = "status trips buses min_buses buses_to_repeat buses_if_run_times_off idle_minutes"
    keys += " deadhead_minutes deadheads route_changes km_deviation"
    keys += " operating_cost total_cost lower_bound gap beta beta_floor weights"
    keys += " knock_on_minutes late_share kept_links money ledger shortened_rests runs_to_confirm"
    keys += " tests current duties doubts warnings"
    assert (code, set(found)) == (0, set(keys.split()))
    assert [duty["trips"] for duty in found["duties"]] == [["007"], ["NA"]]


def test_no_schedule_is_exit_code_1_with_a_reason(vsp, trips):
    code, out, _ = vsp("solve", trips, "--max-km", 5, "--json")
    assert (code, json.loads(out)["status"]) == (1, "infeasible")


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--mu", "-1"], "--mu"),
        (["--break", "lunch"], "30@11:00-14:00"),
        (["--out", "plan.pdf"], ".xlsx"),
        (["--out", "feed.zip"], "GTFS"),
        (["--date", "2026-01-01"], "GTFS"),
        (["--sample", "three-depots"], "INPUT"),
        (["missing.csv"], "missing.csv"),
    ],
)
def test_bad_usage_is_exit_code_2_with_a_remedy(vsp, trips, flags, said):
    code, out, error = vsp("solve", trips, *flags)
    assert (code, out) == (2, "")
    assert said in error


def test_the_input_is_never_overwritten(vsp, trips):
    assert vsp("solve", trips, "--out", trips)[0] == 2
    assert vsp("convert", trips.parent, "--out", trips.parent)[0] == 2
    assert trips.read_text() == TRIPS


def test_frontier_and_retime_print_their_promised_keys(vsp, trips):
    found = json.loads(vsp("retime", trips, "--max-shift", 1, "--json")[1])
    assert (found["buses_before"], found["buses"], found["min_buses"]) == (2, 1, 1)
    assert found["shifts"] == [{"trip": "007", "minutes": -1}, {"trip": "NA", "minutes": 1}]
    assert found["duties"][0]["trips"] == ["007", "NA"]
    found = json.loads(vsp("frontier", trips, "--json")[1])
    assert (
        found["critical_beta"],
        found["points"][0]["buses"],
        found["points"][0]["operating_cost"],
    ) == (0, 2, 0)


@pytest.mark.parametrize("command", [["solve"], ["frontier"], ["retime", "--max-shift", 1]])
def test_each_command_prints_a_summary_for_people(vsp, trips, command):
    code, out, _ = vsp(*command, trips)
    assert code == 0
    assert "bus" in out.splitlines()[0]


@pytest.mark.parametrize("goal", ["paper", "money"])
def test_what_convert_wrote_gives_the_same_result(vsp, tmp_path, goal):
    def solved(*source):
        return json.loads(
            vsp("solve", *source, "--effort", "quick", "--goal", goal, "--json")[1]
        ) | {"warnings": []}

    assert vsp("convert", "--sample", "small-gtfs", "--out", tmp_path)[0] == 0
    assert ",rests" in (tmp_path / "trips.csv").read_text("utf-8")
    assert solved(tmp_path) == solved("--sample", "small-gtfs")


def test_every_kind_of_file_is_written(vsp, tmp_path):
    names = ["plan.xlsx", "moves.csv", "feed.zip", "report.html"]
    flags = [each for name in names for each in ("--out", tmp_path / name)]
    assert vsp("solve", "--sample", "small-gtfs", "--mu", 0, *flags)[0] == 0
    assert "trips_supplement.txt" in zipfile.ZipFile(tmp_path / "feed.zip").namelist()
    assert (tmp_path / "moves.csv").read_bytes().startswith(b"\xef\xbb\xbfDuty,")
    assert "What is assumed" in (tmp_path / "report.html").read_text("utf-8")
    assert json.loads(vsp("solve", tmp_path / "plan.xlsx", "--json")[1])["status"] == "optimal"


def test_the_report_gives_no_instructions(vsp, tmp_path):
    code, _, notes = vsp(
        "solve", "--sample", "small-gtfs", "--goal", "money", "--out", tmp_path / "r.html"
    )
    report = (tmp_path / "r.html").read_text("utf-8")
    assert (code, "Give a deadheads table" in notes, "Give a deadheads table" in report) == (
        0,
        True,
        False,
    )
    assert "deadhead times are estimates" in report
    assert "Synthetic sample" in report, "The feed's agency is the company."


def test_a_plain_solve_imports_no_heavy_library():
    code = (
        "import sys, atexit; from vsp_core.cli import main; atexit.register(lambda: print(*sys.modules));"
        "main(['solve', '--sample', 'single-depot', '--mu', '0'])"
    )
    loaded = (
        subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
        .splitlines()[-1]
        .split()
    )
    assert "numpy" in loaded
    assert not {"streamlit", "pandas", "plotly", "scipy", "xlsxwriter", "babel", "numba"} & set(
        loaded
    )
