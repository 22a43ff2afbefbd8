"""What the readers learn on the way: faults, warnings, and how each table was understood."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, listing, nmsg
from vsp_core.readers.gtfs.overview import FeedOverview
from vsp_core.readers.record import SavedWorkbook
from vsp_core.readers.understood import Understood


class BadRowError(Exception):
    """Raised while a row is read. `Findings.row` adds the file and the row number."""

    def __init__(self, cause: Message, remedy: Message) -> None:
        super().__init__(cause, remedy)
        self.cause, self.remedy = cause, remedy


@dataclass
class TdxOverview:
    """What was estimated, when the input is TDX."""

    speed: float
    """In km/h: the one that was given, or else the default."""
    trips_by_speed: int = 0
    """The trips whose running time depends on it, wholly or in part."""
    guessed_minutes: dict[str, str] = field(default_factory=dict)
    """The estimated running time, or its range, by the names in `Findings.run_times`."""


@dataclass
class Findings:
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    doubts: list[Message] = field(default_factory=list)
    """Warnings by which the fleet may be wrong: trips were left out, or may have been misread."""
    run_times: dict[str, int] = field(default_factory=dict)
    """The number of departures without an arrival, by the name that `--run-time` knows them by."""
    tables: list[Understood] = field(default_factory=list)
    day_types: dict[str, dict[str, int]] = field(default_factory=dict)
    """For each column that tells days apart, the number of rows with each value."""
    feed: FeedOverview | None = None
    tdx: TdxOverview | None = None
    """Set if the input is TDX. `feed` then has its days, operators and routes."""
    saved: SavedWorkbook | None = None
    """Set if one of the files is a workbook of the product's."""
    is_saved_day: bool = False
    """Whether the trips are that workbook's, and not those of a feed beside it."""

    @property
    def has_no_trips(self) -> bool:
        """Whether the files are all known tables that go beside a timetable, such as its garages."""
        kinds = {table.kind for table in self.tables}
        return self.feed is None and bool(kinds) and kinds.isdisjoint({"trips", None})

    @property
    def is_gtfs(self) -> bool:
        return self.feed is not None and self.tdx is None

    @property
    def company(self) -> str | None:
        """The feed's agency, if it has just one."""
        names = set(self.feed.agencies.values()) if self.feed else set()
        return names.pop() if len(names) == 1 else None

    def understood(self, file: str) -> Understood:
        """Return the record of how a sheet was read."""
        return next(table for table in self.tables if table.file == file)

    @contextmanager
    def row(self, file: str, number: int) -> Iterator[None]:
        """Note a bad row and go on, so that all faults are reported at once."""
        try:
            yield
        except BadRowError as bad:
            self.bad_row(bad, file, number)

    def bad_row(self, bad: BadRowError, file: str, number: int) -> None:
        """For the longest loops, which `row` would slow down."""
        self.faults.append(Fault(bad.cause, bad.remedy, file, number, skippable=True))

    def settle(self, skip_bad_rows: bool) -> None:
        """Raise the faults found so far, or turn them into warnings if their rows may be left out."""
        faults, self.faults = self.faults, []
        if faults and not (skip_bad_rows and all(fault.skippable for fault in faults)):
            raise InputError(*faults)
        kinds: dict[tuple[object, str], list[Fault]] = {}
        for fault in faults:
            kinds.setdefault((fault.file, fault.cause.template), []).append(fault)
        for (file, _), alike in kinds.items():
            warning = nmsg(
                "{file}: row {rows} was left out. {cause}",
                "{file}: {n} rows were left out ({rows}). In the first: {cause}",
                len(alike),
                file=file,
                rows=listing((fault.row for fault in alike), most=30),
                cause=alike[0].cause,
            )
            self.doubts.append(warning)
