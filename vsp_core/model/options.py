"""Declare a setting once. Its flag, its widget and its saved form all come from that."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any, ClassVar

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, _, msg
from vsp_core.model.units import number


class Kind(ABC):
    """The values that a setting takes."""

    @abstractmethod
    def read(self, value: Any) -> Any:
        """Return the setting's value for a value or its text, or raise ValueError."""

    @abstractmethod
    def remedy(self) -> Message:
        """Say what a good value looks like."""

    def write(self, value: Any) -> str:
        """Return text that `read` turns back into the value."""
        return str(value)

    def describe(self, value: Any) -> str:
        """Return the value for people to read."""
        return self.write(value).replace("\n", ", ") or _("None")


@dataclass(frozen=True)
class Number(Kind):
    least: float
    most: float
    whole: bool = False
    unset: str | None = None
    """The word for None, if the setting may be left open."""

    def read(self, value: Any) -> float | None:
        if self.unset and (value is None or str(value).strip().lower() in (self.unset, "")):
            return None
        if isinstance(value, bool) or not isinstance(value, Real | str):
            raise ValueError(value)
        amount = float(value)
        if not self.least <= amount <= self.most or (self.whole and amount != math.floor(amount)):
            raise ValueError(value)
        return int(amount) if self.whole else amount

    def remedy(self) -> Message:
        limits = {"least": number(self.least, 6), "most": number(self.most)}
        if self.whole:
            return msg("Give a whole number from {least} to {most}.", **limits)
        return msg("Give a number from {least} to {most}.", **limits)

    def write(self, value: float | None) -> str:
        return str(self.unset) if value is None else repr(value).removesuffix(".0")

    def describe(self, value: float | None) -> str:
        if value is None:
            return _("Automatic") if self.unset == "auto" else _("None")
        return number(value, 6)


class Default(float):
    """A weight that was not given. It reads as the paper's default, but another goal may replace it."""


@dataclass(frozen=True)
class Weight(Number):
    default: float = 0.0

    def read(self, value: Any) -> float | None:
        if (
            value is None
            or isinstance(value, Default)
            or (isinstance(value, str) and value.strip().lower() == "auto")
        ):
            return Default(self.default)
        return super().read(value)

    def write(self, value: float | None) -> str:
        return "auto" if isinstance(value, Default) else super().write(value)


class Switch(Kind):
    def read(self, value: Any) -> bool:
        words = {"true": True, "1": True, "false": False, "0": False}
        if (word := str(value).strip().lower()) not in words:
            raise ValueError(value)
        return words[word]

    def remedy(self) -> Message:
        return msg("Give true or false.")

    def write(self, value: bool) -> str:
        return str(value).lower()

    def describe(self, value: bool) -> str:
        return _("Yes") if value else _("No")


@dataclass(frozen=True)
class Choice(Kind):
    labels: Mapping[str, Message]

    def read(self, value: Any) -> str:
        if value not in self.labels:
            raise ValueError(value)
        return str(value)

    def remedy(self) -> Message:
        return msg("Choose one of: {choices}.", choices=", ".join(self.labels))

    def describe(self, value: str) -> str:
        return str(self.labels[value])


@dataclass(frozen=True)
class Parsed(Kind):
    """A value with a notation of its own, which `str` gives back."""

    parse: Callable[[str], Any]
    example: str

    def read(self, value: Any) -> Any:
        return None if value is None or value == "" else self.parse(str(value).strip())

    def remedy(self) -> Message:
        return msg("Write it like {example}.", example=self.example)

    def write(self, value: Any) -> str:
        return "" if value is None else str(value)


@dataclass(frozen=True)
class Several(Kind):
    """Any number of values; as text, one on each line."""

    each: Kind

    def read(self, value: Any) -> tuple[Any, ...]:
        items = value.splitlines() if isinstance(value, str) else value
        items = items.items() if isinstance(items, Mapping) else items
        texts = ("=".join(item) if type(item) is tuple else item for item in items)
        return tuple(dict.fromkeys(self.each.read(text) for text in texts if text != ""))

    def remedy(self) -> Message:
        return self.each.remedy()

    def write(self, value: tuple[Any, ...]) -> str:
        return "\n".join(self.each.write(item) for item in value)


@dataclass(frozen=True)
class Option:
    flag: str
    kind: Kind
    label: Message
    help: Message
    metavar: str | None = None


def option(
    default: Any, flag: str, kind: Kind, label: Message, help: Message, metavar: str | None = None
) -> Any:
    """Declare a field of an `Options` dataclass."""
    return field(default=default, metadata={"option": Option(flag, kind, label, help, metavar)})


class Options:
    """A frozen dataclass of declared settings. Each takes a value or its text, and checks it."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    @classmethod
    def declared(cls) -> dict[str, Option]:
        return {each.name: each.metadata["option"] for each in fields(cls)}

    def __post_init__(self) -> None:
        faults = []
        for name, declared in self.declared().items():
            given = getattr(self, name)
            try:
                object.__setattr__(self, name, declared.kind.read(given))
            except (ValueError, TypeError, OverflowError):
                shown = ", ".join(map(str, given)) if isinstance(given, tuple | list) else given
                cause = msg('"{value}" is not allowed ({flag}).', flag=declared.flag, value=shown)
                faults.append(Fault(cause, declared.kind.remedy(), file=declared.label))
        if faults:
            raise InputError(*faults)

    def as_dict(self) -> dict[str, Any]:
        """Return each value by its name."""
        return {name: getattr(self, name) for name in self.declared()}

    @classmethod
    def among(cls, values: Mapping[str, Any]) -> dict[str, Any]:
        """Return those of some named values that are this class's options."""
        return {name: values[name] for name in cls.declared() if name in values}

    def as_text(self) -> dict[str, str]:
        """Return each value as the text that it can be rebuilt from."""
        return {
            name: declared.kind.write(getattr(self, name))
            for name, declared in self.declared().items()
        }
