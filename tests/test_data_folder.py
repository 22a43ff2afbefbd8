"""Stored work is looked for where earlier releases put it."""

import sys

import pytest

from vsp_core.runtime.store import projects_folder


@pytest.mark.parametrize(
    ("platform", "variables", "folder"),
    [
        ("win32", [], "AppData/Local"),
        ("win32", ["LOCALAPPDATA", "XDG_DATA_HOME"], "LOCALAPPDATA"),
        ("darwin", ["XDG_DATA_HOME"], "Library/Application Support"),
        ("linux", [], ".local/share"),
        ("linux", ["LOCALAPPDATA", "XDG_DATA_HOME"], "XDG_DATA_HOME"),
    ],
)
def test_each_system_has_its_folder(monkeypatch, tmp_path, platform, variables, folder):
    for name in "VSP_KEEP_NOTHING", "VSP_DATA", "LOCALAPPDATA", "XDG_DATA_HOME":
        monkeypatch.delenv(name, raising=False)
    for name in "HOME", "USERPROFILE":
        monkeypatch.setenv(name, str(tmp_path))
    for name in variables:
        monkeypatch.setenv(name, str(tmp_path / name))
    monkeypatch.setattr(sys, "platform", platform)
    assert projects_folder() == tmp_path / folder / "bus-fleet-planner" / "projects"
