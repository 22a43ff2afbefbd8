"""Set everything up in .venv, and then run it.

python run.py [FLAGS]        open the dashboard; other arguments go to the `vsp` command
python run.py test [ARGS]    run the tests
python run.py check          lint, format, types and the direction of imports
"""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(SCRIPTS / "python")
CHECKS = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])
OLDEST, NEWEST = (3, 11), (3, 14)
"""The versions of Python that OR-Tools has wheels for."""


def main(arguments: "list[str]") -> int:
    if sys.version_info[:2] < OLDEST:
        sys.exit(wrong_python())
    command = arguments[0] if arguments else ""
    install(with_tools=command in ("test", "check"))
    if command == "check":
        return max(subprocess.call([SCRIPTS / tool, *rest], cwd=ROOT) for tool, *rest in CHECKS)
    if command == "test":
        if not any(map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))):
            subprocess.call([PYTHON, "-m", "playwright", "install", "chromium"])
        return subprocess.call(
            [PYTHON, "-m", "pytest", "-n", "auto", "--dist", "worksteal", *arguments[1:]], cwd=ROOT
        )
    os.environ["PYTHONPATH"] = str(ROOT)
    vsp = [PYTHON, "-m", "vsp_core", *arguments]
    # In place of this process where that can be done, so that stopping it stops the server.
    return subprocess.call(vsp) if os.name == "nt" else os.execv(PYTHON, vsp)


def wrong_python() -> str:
    oldest, newest, this = (f"{v[0]}.{v[1]}" for v in (OLDEST, NEWEST, sys.version_info))
    command = f"py -{newest}" if os.name == "nt" else f"python{newest}"
    return (
        f"The planner works on Python {oldest} to {newest}, and this is {this}. "
        f"Install one of those, and run this with it, as in: {command} run.py"
    )


def install(with_tools: bool) -> None:
    """Install whatever was not installed by an earlier run."""
    import tomllib

    wanted = (ROOT / "requirements.txt").read_text("utf-8").splitlines()
    if with_tools:
        project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
        wanted += project["dependency-groups"]["dev"]
    record = ENVIRONMENT / "installed.txt"
    if record.exists() and set(wanted) <= set(record.read_text("utf-8").splitlines()):
        return
    print("Installing what the planner needs. This is done once.", file=sys.stderr)
    is_new = not ENVIRONMENT.exists()
    venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    if subprocess.call([PYTHON, "-m", "pip", "install", "--quiet", *wanted], stdout=sys.stderr):
        # A newer Python is tried all the same, as its wheels may have come out since.
        if sys.version_info[:2] > NEWEST:
            if is_new:
                shutil.rmtree(ENVIRONMENT, ignore_errors=True)  # It is tied to this Python.
            sys.exit(f"The installation failed. {wrong_python()}")
        sys.exit("The installation failed. Check the network, and run this again.")
    record.write_text("\n".join(wanted), "utf-8")


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
