"""`python -m vsp_core` is the `vsp` command."""

from vsp_core.cli import main

main()
