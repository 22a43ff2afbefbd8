"""Give departures without arrivals the run times that the user states, and ask for the others."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import listing, msg
from vsp_core.model.units import MINUTE, MINUTES_PER_DAY
from vsp_core.readers.findings import Findings
from vsp_core.readers.options import ReadOptions

Course = tuple[str, str, str]
"""A route, an origin and a destination."""


class RunTimes:
    """A run time is known by its route, or by its ends if the route has several pairs of them."""

    def __init__(self, courses: Iterable[Course], options: ReadOptions) -> None:
        self._given = {_key(name): _seconds(name, text) for name, text in options.run_time}
        self._unused = {_key(name): name for name, _ in options.run_time}
        self._courses = list(courses)
        self._needed = Counter[str]()
        self.missing: dict[str, None] = {}

    @cached_property
    def _pairs(self) -> dict[str, dict[frozenset[str], str]]:
        pairs: dict[str, dict[frozenset[str], str]] = {}
        for route, *ends in dict.fromkeys(self._courses):
            pairs.setdefault(route, {}).setdefault(frozenset(ends), "→".join(ends))
        return pairs

    def seconds(self, course: Course, listed: int | None) -> int | None:
        """Return the user's run time, or else the one that is `listed` elsewhere."""
        route, origin, destination = course
        ways = f"{origin}→{destination}", f"{destination}→{origin}"
        keys = [_key(name) for way in ways for name in (f"{route} {way}", way)] + [_key(route)]
        given = [key for key in keys if key in self._given]
        if listed is not None and not given:
            return listed
        pairs = self._pairs[route]
        way = pairs[frozenset((origin, destination))]
        name = route if route and len(pairs) == 1 else f"{route} {way}".strip()
        self._needed[name] += 1
        if not given:
            self.missing[name] = None
            return None
        self._unused.pop(given[0], None)
        return self._given[given[0]]

    def report(self, findings: Findings) -> None:
        findings.run_times |= self._needed
        if self._unused:
            warning = msg(
                "These run times were not used, as no departure needs them: {names}.",
                names=listing(self._unused.values()),
            )
            findings.warnings.append(warning)

    def refusal(self, file: str) -> InputError:
        cause = msg(
            "There are departures without an arrival, and no run time for: {names}.",
            names=listing(self.missing, most=20),
        )
        remedy = msg(
            'Give each its minutes (--run-time "{name}=MINUTES"), or add a routes table, or choose '
            'the header that means the arrival (--column "arrival=HEADER").',
            name=next(iter(self.missing)),
        )
        return InputError(Fault(cause, remedy, file))


def _key(name: str) -> str:
    """An arrow is hard to type, so a hyphen does as well."""
    return "".join(name.casefold().split()).replace("->", "-").replace("→", "-")


def _seconds(name: str, text: str) -> int:
    try:
        minutes = float(text)
    except ValueError:
        minutes = 0
    if not 1 <= minutes <= MINUTES_PER_DAY:
        cause = msg('"{value}" is not a run time for {name}.', value=text, name=name)
        raise InputError(Fault(cause, msg("Give minutes, from 1 to 1440."), msg("Running times")))
    return round(minutes * MINUTE)
