"""Start the dashboard."""

import os
import socket

from vsp_core.bundle import ROOT
from vsp_core.errors import Fault, InputError
from vsp_core.i18n import msg
from vsp_core.runtime.store import delete_expired, projects_folder
from vsp_core.study.warming import compile_in_background

USUAL_PORTS = range(8501, 8601)


def serve(address: str, port: int | None, open_browser: bool, base_map: bool, keep: bool) -> None:
    from streamlit.web import cli

    if not base_map:
        os.environ["VSP_NO_BASE_MAP"] = "1"
    if not keep:
        os.environ["VSP_KEEP_NOTHING"] = "1"
    if projects := projects_folder():
        delete_expired(projects)
    options = {
        "server.address": address or "127.0.0.1",
        "server.port": _free_port(address, USUAL_PORTS if port is None else range(port, port + 1)),
        "server.headless": not open_browser,
    }
    flags = [f"--{name}={value}" for name, value in options.items()]
    compile_in_background()
    cli.main(["run", str(ROOT / "app.py"), *flags], prog_name="streamlit")


def _free_port(address: str, ports: range) -> int:
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    reason = ""
    for port in ports:
        try:
            socket.create_server((address or "127.0.0.1", port), family=family).close()
        except OSError as error:
            reason = str(error.strerror).partition(" (")[0]
        else:
            return port
    cause = msg(
        "The dashboard can't listen on {address}, port {port} ({reason}).",
        address=address,
        port=ports[0],
        reason=reason,
    )
    raise InputError(Fault(cause, msg("Choose another with --port or --address.")))
