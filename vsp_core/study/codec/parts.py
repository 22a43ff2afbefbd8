"""Write and read named parts, each of them once."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple, TypeVar

from vsp_core.readers.packed import pack, unpack
from vsp_core.runtime.store import digest

Thing = TypeVar("Thing")


class Saved(NamedTuple):
    """The name of a part, and those of all the parts that it needs, itself included."""

    name: str
    needs: frozenset[str]


class PartWriter:
    """Turns objects into parts. It remembers them, so that saving a small change is quick."""

    def __init__(self) -> None:
        self.parts: dict[str, bytes] = {}
        """By name: those that were made since this was last emptied."""
        self._known: dict[int, tuple[object, Saved]] = {}
        self._needs: set[str] = set()

    def save(self, thing: Thing, encode: Callable[["PartWriter", Thing], object]) -> Saved:
        """`encode` returns bytes, or what JSON can hold. It calls `name` for the thing's own parts."""
        if id(thing) not in self._known:
            outer, self._needs = self._needs, set()
            content = encode(self, thing)
            data = content if isinstance(content, bytes) else pack(content)
            name = digest(data)
            self.parts[name] = data
            self._known[id(thing)] = thing, Saved(name, frozenset({name, *self._needs}))
            self._needs = outer
        return self._known[id(thing)][1]

    def name(self, thing: Thing, encode: Callable[["PartWriter", Thing], object]) -> str:
        """Save a part of the thing that is being encoded, and return its name."""
        saved = self.save(thing, encode)
        self._needs |= saved.needs
        return saved.name

    def remember_only(self, names: set[str]) -> None:
        """Call it once the parts are stored. Any that are not among these must be made again."""
        self.parts, self._needs = {}, set()
        self._known = {key: known for key, known in self._known.items() if known[1].name in names}


class PartReader:
    """Turns parts into objects. Any ordinary exception means that a part is damaged."""

    def __init__(self, read: Callable[[str], bytes]) -> None:
        self.read = cache(read)
        self._loaded: dict[str, Any] = {}

    def load(self, name: str, decode: Callable[["PartReader", Any], Thing]) -> Thing:
        """Return the same object for the same name, so what was shared is shared again."""
        if name not in self._loaded:
            self._loaded[name] = decode(self, unpack(self.read(name)))
        thing: Thing = self._loaded[name]
        return thing
