"""The two ways in which a request fails: the input is bad, or it has no schedule."""

from collections.abc import Iterable
from dataclasses import dataclass

from vsp_core.i18n import Message, _, listing, nmsg

EXAMPLES_SHOWN = 3


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong with the input: where, why, and what to do about it."""

    cause: Message
    remedy: Message
    file: str | Message = ""
    row: int | None = None
    skippable: bool = False
    """Whether leaving out the row would get past it."""

    @property
    def headline(self) -> str:
        if self.row is not None:
            return _("{file}, row {row}: {cause}", file=self.file, row=self.row, cause=self.cause)
        if self.file:
            return _("{file}: {cause}", file=self.file, cause=self.cause)
        return str(self.cause)


class InputError(ValueError):
    """The files or the settings can't be used. `faults` holds everything that was found."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n\n".join(describe_faults(self.faults))


class NoScheduleError(Exception):
    """No schedule was found. `status` is "infeasible" if none exists, and otherwise "unknown"."""

    def __init__(self, reason: Message, proven: bool = True) -> None:
        super().__init__(reason, proven)
        self.reason = reason
        self.status = "infeasible" if proven else "unknown"

    def __str__(self) -> str:
        return str(self.reason)

    @property
    def explanation(self) -> str:
        if self.status == "infeasible":
            return _("There is no schedule. {reason}", reason=self.reason)
        return str(self.reason)


def describe_faults(faults: Iterable[Fault]) -> list[str]:
    """Return a paragraph for each kind of fault in each file: examples, other rows, the remedy."""
    kinds: dict[tuple[object, str], list[Fault]] = {}
    for fault in faults:
        kinds.setdefault((fault.file, fault.cause.template), []).append(fault)
    paragraphs = []
    for alike in kinds.values():
        lines = [fault.headline for fault in alike[:EXAMPLES_SHOWN]]
        if rows := [fault.row for fault in alike[EXAMPLES_SHOWN:] if fault.row is not None]:
            more = nmsg(
                "The same goes for row {rows}.",
                "The same goes for {n} more rows: {rows}.",
                len(rows),
                rows=listing(rows, most=30),
            )
            lines.append(str(more))
        paragraphs.append("\n".join([*lines, str(alike[0].remedy)]))
    return paragraphs
