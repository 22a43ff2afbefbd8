"""What if? Named steps that are laid over an upload, which stays as it was."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from vsp_core.model.steps.depots import (
    CloseDepot,
    CorrectDeadhead,
    OpenDepot,
    keeping_estimates,
    without_kept_estimates,
)
from vsp_core.model.steps.locks import FixLinks
from vsp_core.model.steps.revision import Step, revised
from vsp_core.model.steps.trips import (
    AddTrip,
    ChangeFrequency,
    DropRoute,
    LengthenRunning,
    MoveTrips,
    RemoveTrips,
    minutes_moved,
    moving_steps,
)

__all__ = [
    "AddTrip",
    "ChangeFrequency",
    "CloseDepot",
    "CorrectDeadhead",
    "DropRoute",
    "FixLinks",
    "LengthenRunning",
    "MoveTrips",
    "OpenDepot",
    "RemoveTrips",
    "Step",
    "keeping_estimates",
    "minutes_moved",
    "moving_steps",
    "pack_steps",
    "revised",
    "unpack_steps",
    "without_kept_estimates",
]

_KINDS: dict[str, type[Step]] = {
    "add_trip": AddTrip,
    "remove_trips": RemoveTrips,
    "move_trips": MoveTrips,
    "drop_route": DropRoute,
    "change_frequency": ChangeFrequency,
    "lengthen_running": LengthenRunning,
    "correct_deadhead": CorrectDeadhead,
    "open_depot": OpenDepot,
    "close_depot": CloseDepot,
    "fix_links": FixLinks,
}
"""These names, and those of the steps' fields, are part of the saved formats."""


def pack_steps(steps: Iterable[Step]) -> list[list[Any]]:
    names = {kind: name for name, kind in _KINDS.items()}
    return [[names[type(step)], asdict(step)] for step in steps]


def unpack_steps(saved: Iterable[list[Any]]) -> tuple[Step, ...]:
    def frozen(value: Any) -> Any:
        return tuple(map(frozen, value)) if isinstance(value, list) else value

    return tuple(
        _KINDS[name](**{field: frozen(value) for field, value in fields.items()})
        for name, fields in saved
    )
