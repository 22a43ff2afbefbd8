"""The command on a console, Windows's included."""

import sys

import click
import pytest

from vsp_core.cli import main, terminal
from vsp_core.runtime.budget import Progress


def test_progress_has_no_escape_codes_and_fits_the_line(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "20")
    with terminal.working(as_json=False) as show:
        show(Progress(done=0.5, doing="Looking for a better plan"))
    blank = " " * 19
    assert capsys.readouterr().err.split("\r") == ["", blank, " 50% Looking for a ", blank, ""]


def test_click_reads_the_arguments_itself_so_that_it_expands_them_on_windows(monkeypatch):
    given = []
    monkeypatch.setattr(click.Group, "main", lambda _self, args, **_more: given.append(args))
    main()
    assert given == [None]


@pytest.mark.skipif(sys.platform != "win32", reason="Elsewhere the shell expands them.")
def test_wildcards_are_expanded(tmp_path, monkeypatch, capsys):
    (tmp_path / "trips.csv").write_text("origin,destination,departure,arrival\nA,B,6:00,7:00\n")
    monkeypatch.setattr(sys, "argv", ["vsp", "solve", str(tmp_path / "*.csv")])
    with pytest.raises(SystemExit):
        main()
    assert "1 bus" in capsys.readouterr().out
