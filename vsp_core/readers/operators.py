"""Say when the trips of several operators are planned together."""

from collections.abc import Iterable

from vsp_core.i18n import listing, msg
from vsp_core.readers.findings import Findings


def note_one_fleet(operators: Iterable[str], findings: Findings) -> None:
    """Add a note if the planned trips, whose operators' names are given, have more than one."""
    names = dict.fromkeys(filter(None, operators))
    if len(names) > 1:
        warning = msg(
            "The trips of {count:,} operators were planned as one fleet: {names}. If they don't "
            "share buses, choose one at a time.",
            count=len(names),
            names=listing(names),
        )
        findings.warnings.append(warning)
