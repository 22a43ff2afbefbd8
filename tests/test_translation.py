"""The catalogue matches the source, and each reader gets their own language."""

import ast
import io
import json
import re
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from string import Formatter

import openpyxl
import pytest
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po

from tests.studies import study_of
from vsp_core import Study
from vsp_core.i18n import LANGUAGES, LOCALES, listing, msg, nmsg, speaking
from vsp_core.model.units import text_width
from vsp_core.readers.assembly import assemble
from vsp_core.readers.files import InputFile
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.reading import read_files
from vsp_core.study import exports
from vsp_core.writers.template import template_workbook

ROOT = Path(__file__).parent.parent
TRIPS = "route,origin,destination,departure,arrival,distance_km\n"
TRIPS += "1,東,西,08:00,09:02,20\n2,西,東,09:00,10:00,20\n"


def source_templates():
    """Yield each text, or its singular and plural. Babel would miss a call inside another."""
    paths = [ROOT / "app.py", *sorted(ROOT.glob("pages/**/*.py"))]
    for path in paths + sorted(ROOT.glob("vsp_core/**/*.py")):
        for call in ast.walk(ast.parse(path.read_text("utf-8"))):
            name = isinstance(call, ast.Call) and getattr(call.func, "id", None)
            if name not in ("_", "msg", "nmsg"):
                continue
            if isinstance(call.args[0], ast.Constant):
                first = call.args[0].value
                yield (first, call.args[1].value) if name == "nmsg" else first
            else:
                assert path.name == "i18n.py", f"{path}:{call.lineno} has no literal text"
    for page in sorted(ROOT.glob("vsp_core/writers/*.html")):
        for _, found, *_ in extract_from_file("jinja2.ext:babel_extract", page, {"_": (1,)}):
            yield found


@pytest.fixture(scope="module", params=sorted(LANGUAGES.keys() - {"en"}))
def catalogue(request):
    with (LOCALES / f"{request.param}.po").open("rb") as file:
        entries = read_po(file)
    assert not entries.obsolete
    return {
        entry.id: "" if entry.fuzzy else entry.string[0] if entry.pluralizable else entry.string
        for entry in entries
        if entry.id
    }


def test_every_text_is_translated_and_no_translation_is_left_over(catalogue):
    templates = set(source_templates())
    faults = [f"missing: {each!r}" for each in templates - catalogue.keys()]
    faults += [f"obsolete: {each!r}" for each in catalogue.keys() - templates]
    faults += [f"empty or fuzzy: {each!r}" for each, text in catalogue.items() if not text.strip()]
    assert not faults, "\n".join(sorted(faults))


def test_translations_keep_their_placeholders_and_flags(catalogue):
    def fixed_parts(text):
        fields = {field[1:] for field in Formatter().parse(text) if field[1] is not None}
        return fields, set(re.findall(r"--[a-z][a-z-]*", text))

    for english, text in catalogue.items():
        plural = english if isinstance(english, str) else english[1]
        assert fixed_parts(text) == fixed_parts(plural), english


def run(*arguments):
    """The help is put in its language on import, so each run needs a process of its own."""
    done = subprocess.run(
        [sys.executable, "-X", "utf8", "-m", "vsp_core", *arguments],
        cwd=ROOT,
        capture_output=True,
        encoding="utf-8",
    )
    return done.returncode, done.stdout + done.stderr


def english_in(text):
    """Flags, their values' names in capitals, and ids with digits or underscores are not English."""
    return set(re.findall(r"(?<![\w.-])[A-Z]?[a-z]{2,}(?![\w.-])", text, re.ASCII))


@pytest.fixture
def trips(tmp_path):
    (path := tmp_path / "trips.csv").write_text(TRIPS, "utf-8")
    return path


def test_command_prints_a_chinese_summary_and_the_same_json_keys(trips):
    code, text = run("solve", trips, "--language", "zh-TW")
    assert (code, english_in(text)) == (0, set())
    assert "2 輛車即可行駛全部 2 個班次。" in text

    english, chinese = (
        json.loads(run("solve", trips, "--json", "--language", tag)[1].splitlines()[0])
        for tag in ("en", "zh-TW")
    )
    assert english.pop("warnings") != chinese.pop("warnings")
    assert english == chinese


def test_command_prints_chinese_help_that_fits_the_terminal():
    code, text = run("retime", "--help", "--language", "zh-TW")
    assert (code, text[:3]) == (0, "用法：")
    values = {
        "vsp",
        "retime",
        "auto",
        "normal",
        "en",
        "bus",
        "coach",
        "ignore",
        "quick",
        "thorough",
    }
    assert english_in(text) <= values | {"rows", "hours", "matrix"} | {
        "trolleybus",
        "none",
        "paper",
        "money",
        "Excel",
        "taiwan",
    }
    assert max(map(text_width, text.splitlines())) <= 100


@pytest.mark.parametrize(
    ("flags", "said"),
    [(["--layover", "x"], "不能設為「x」"), (["--jsno"], "沒有 '--jsno' 這個選項")],
)
def test_command_prints_chinese_errors(trips, flags, said):
    code, text = run("solve", trips, *flags, "--language=zh-TW")
    assert (code, english_in(text) - {"vsp", "solve"}) == (2, set())
    assert said in text


def test_two_threads_keep_their_own_languages():
    text = listing([nmsg("{n} bus", "{n} buses", 2), msg("Depot")])
    both_speak = threading.Barrier(2, timeout=30)

    def say(language):
        with speaking(language):
            both_speak.wait()
            said = str(text)
            both_speak.wait()
        return said

    with ThreadPoolExecutor(2) as threads:
        assert list(threads.map(say, ["en", "zh-TW"])) == ["2 buses, Depot", "2 輛車、場站"]
    assert str(text) == "2 buses, Depot"


def read(name, data):
    return assemble(read_files([InputFile(name, data)], ReadOptions()).draft, ReadOptions())


@pytest.mark.parametrize("language", LANGUAGES)
def test_blank_template_reads_back_once_it_is_filled_in(language):
    with speaking(language):
        book = openpyxl.load_workbook(io.BytesIO(template_workbook()))
    book["trips"].append(["007", "1-2", "東", "西", "06:05", "07:00", 20])
    book.save(filled := io.BytesIO())
    timetable = read("template.xlsx", filled.getvalue())
    assert [(trip.id, trip.route, trip.km) for trip in timetable.trips] == [("007", "1-2", 20)]


def test_warning_saved_in_one_language_is_read_in_the_other():
    timetable = read("trips.csv", (TRIPS + "3,東,西,11:00,11:10,500.5\n").encode())
    with speaking("zh-TW"):
        data = exports.workbook(Study.of(timetable))
    assert "500.5 km in 10 min" in " ".join(
        map(str, study_of({"plan.xlsx": data}).timetable.warnings)
    )
