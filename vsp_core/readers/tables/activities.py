"""Tell trips from the other rows of a scheduling system's export, and learn from its empty runs."""

import re
from collections import Counter
from dataclasses import replace
from functools import lru_cache

from vsp_core.i18n import Message, listing, msg, nmsg
from vsp_core.model.units import DAY
from vsp_core.readers.draft import ListedDeadhead
from vsp_core.readers.findings import BadRowError, Findings
from vsp_core.readers.midnight import ANY_NIGHT_TRIP
from vsp_core.readers.tables.places import Gazetteer
from vsp_core.readers.tables.table import Row, Table, as_text
from vsp_core.readers.tables.vocabulary import NO, YES, squash
from vsp_core.readers.understood import RowUse

_WORDS = {
    "service": "service servicetrip inservice revenue revenuetrip trip regular live passenger "
    "rev normal express local limited school extra 加班 加班車 區間 區間車 直達 直達車 "
    "dienstrit linienfahrt commercial 營運 營運班次 載客 班次 正班 运营 载客",
    "pull-out": "po pullout pullouttrip depotpullout outofdepot fromdepot fromgarage uitrukrit "
    "ausfahrt ausrückfahrt 出場 出廠 出庫 出场 出库",
    "pull-in": "pi pullin pullintrip depotpullin pullback todepot togarage inrukrit einfahrt "
    "einrückfahrt 回場 進場 入場 回廠 進廠 入庫 收班 回场 进场 入库",
    "empty": "dh nis deadhead deadheadtrip deadrun deadrunning deadtrip dead empty emptyrun emptytrip "
    "nonrevenue nonrevenuetrip notinservice outofservice positioning materialtrip materiaalrit "
    "leerfahrt betriebsfahrt hautlepied hlp envacío 空駛 空驶 空車 回送 調車",
    "charging": "charging charge recharge recharging opladen laden 充電 充电 補電 补电",
    "standing": "idle refuel refueling refuelling fueling "
    "layover recovery standby wait waiting parking break meal mealbreak rest signon signoff relief "
    "prep prepout prepin preparation inspection wash washing 出車檢查 檢查 洗車 "
    "pretrip posttrip travel taxi walk cleaning maintenance pauze pause "
    "加油 休息 待命 待班 停等 用餐 保養 整備",
}
_KINDS = {word: kind for kind, words in _WORDS.items() for word in words.split()}
_STEMS = re.compile(
    r"(?<![a-z])(?:pull[ _-]?(?:out|in)|dead[ _-]?(?:head|run)|(?:re)?charging)(?![a-z])|充[電电]"
)
"""These say enough even among other words, as in "Depot pull-out (AM)"."""
_EMPTY_RUNS = "pull-out", "pull-in", "empty"

_TICKED = {"empty": "service", "service": "empty"}


@lru_cache(maxsize=4096)
def activity_named(text: str) -> str | None:
    stem = _STEMS.search(text.casefold())
    return _KINDS.get(squash(text)) or (_KINDS[squash(stem[0])] if stem else None)


def _is_empty_run(route: str) -> bool:
    """A route may well be called "PO" or "DH"."""
    return activity_named(route) in _EMPTY_RUNS and not (route.isascii() and len(route) < 4)


class Activities:
    """`trips` are the tables with their trips alone."""

    def __init__(self, tables: list[Table], findings: Findings) -> None:
        self._empty_runs: list[tuple[str, Row]] = []
        self.trips = [self._only_trips(table, findings) for table in tables]

    def _only_trips(self, table: Table, findings: Findings) -> Table:
        routes = set(map(as_text, set(table.column("route"))))
        has_routes = bool(routes - {""})
        if "activity" not in table.columns and not any(map(_is_empty_run, routes)):
            return self._without_routeless_runs(table, findings) if "" in routes else table
        understood, charges = findings.understood(table.file), []
        ticks = activity_named(table.header("activity"))
        trips, others, unknown = [], Counter[str](), Counter[str]()
        for row in table:
            word = row.text("activity")
            if ticks in _TICKED and (tick := word.casefold()) in YES | NO:
                # A column such as "Deadhead" or "In service" says yes or no.
                word = ticks if tick in YES else _TICKED[ticks] if tick else ""
            elif not word and _is_empty_run(row.text("route")):
                word = row.text("route")
            kind = activity_named(word)
            stays_put = row.text("origin") and row.text("origin") == row.text("destination")
            if word and not kind and stays_put and has_routes and not row.text("route"):
                kind = "standing"
            if kind in (None, "service"):
                trips.append((row.number, row.cells))
                if word and not kind:
                    unknown[word] += 1
                continue
            others[word] += 1
            if kind in _EMPTY_RUNS:
                self._empty_runs.append((kind, row))
            elif kind == "charging":
                charges.append(row.number)
            use = RowUse.EMPTY_RUN if kind in _EMPTY_RUNS else RowUse.NOT_A_TRIP
            understood.mark_rows([row.number], use)
        if charges:
            findings.doubts.append(_charging_is_not_planned(table.file, charges))
        if others:
            warning = msg(
                "{file}: these rows are not trips, and were not planned: {kinds}.",
                file=table.file,
                kinds=_counted(others),
            )
            findings.warnings.append(warning)
        if unknown:
            doubt = msg(
                '{file}: these rows were planned as trips, though their "{column}" is not known: {kinds}.',
                file=table.file,
                column=table.header("activity"),
                kinds=_counted(unknown),
            )
            findings.doubts.append(doubt)
        return replace(table, cells=trips)

    def _without_routeless_runs(self, table: Table, findings: Findings) -> Table:
        """Rows without a route are empty runs, if by them most blocks leave a yard and go back."""
        served = {
            row.text(end) for row in table if row.text("route") for end in ("origin", "destination")
        }
        blocks: dict[str, list[Row]] = {}
        for row in table:
            blocks.setdefault(row.text("current_duty"), []).append(row)
        with_pull_runs = sum(_starts_and_ends_at_yards(rows, served) for rows in blocks.values())
        if "" in blocks or with_pull_runs <= len(blocks) / 2:
            return table
        runs = [row for row in table if not row.text("route")]
        self._empty_runs += [("empty", row) for row in runs]
        findings.understood(table.file).mark_rows((row.number for row in runs), RowUse.EMPTY_RUN)
        warning = msg(
            "{file}: the rows without a route were read as empty runs: {rows}.",
            file=table.file,
            rows=listing(row.number for row in runs),
        )
        findings.warnings.append(warning)
        return replace(table, cells=[(row.number, row.cells) for row in table if row.text("route")])

    def driven(
        self, gazetteer: Gazetteer, findings: Findings
    ) -> dict[tuple[str, str], ListedDeadhead]:
        """Return the quickest run of each pair, by which today's duties can still be run."""
        runs: dict[tuple[str, str], ListedDeadhead] = {}
        unread = []
        for _, row in self._empty_runs:
            origin, destination = pair = _ends(row, gazetteer)
            if origin and origin == destination:
                continue
            if not (origin and destination and (run := _run(row))):
                unread.append(row.number)
            elif pair not in runs or run.seconds < runs[pair].seconds:
                runs[pair] = run
        if runs:
            findings.warnings.append(
                msg("The quickest of today's empty runs between two places is their deadhead time.")
            )
        if unread:
            warning = msg(
                "Empty runs without clear places or times were not used. Their rows: {rows}.",
                rows=listing(unread),
            )
            findings.warnings.append(warning)
        return runs

    def runs(self, gazetteer: Gazetteer) -> list[tuple[str, str, str]]:
        """Return the duty and the two ends of each empty run."""
        return [(row.text("current_duty"), *_ends(row, gazetteer)) for _, row in self._empty_runs]

    def mark_depots(self, served: set[str], gazetteer: Gazetteer, findings: Findings) -> None:
        """Buses pull out of depots, and some end their day at a place that no trip serves."""
        if not self._empty_runs or any(place.is_depot for place in gazetteer.places.values()):
            return
        depots, reached = set(), set()
        first_left: dict[str, str] = {}
        for kind, row in self._empty_runs:
            origin, destination = _ends(row, gazetteer)
            if kind != "empty":
                depots.add(origin if kind == "pull-out" else destination)
            bus = row.text("current_duty")
            first_left.setdefault(bus, origin)
            reached.add((bus, destination))
        depots = depots or {p for bus, p in first_left.items() if (bus, p) in reached} - served
        if found := sorted(depots & gazetteer.places.keys()):
            gazetteer.places |= {p: replace(gazetteer.places[p], is_depot=True) for p in found}
            warning = msg(
                "Taken as depots, as today's buses pull out or in there: {places}.",
                places=listing(found),
            )
            findings.warnings.append(warning)


def _starts_and_ends_at_yards(block: list[Row], served: set[str]) -> bool:
    """Tell whether a block's trips lie between runs from and to places that no route serves."""
    in_order = sorted(block, key=lambda row: row.clock("departure") or 0)
    has_trips = any(row.text("route") for row in block)
    return has_trips and any(
        served.isdisjoint({rows[0].text("origin"), rows[-1].text("destination")})
        for rows in (
            block,
            in_order,
        )  # A block that runs past midnight is in order as it is listed.
    )


def _charging_is_not_planned(file: str, rows: list[int]) -> Message:
    return nmsg(
        "{file}: today's buses stop to charge (row {rows}), but no battery is described. The plan "
        "may give that time to trips, so a saving may not be real.",
        "{file}: today's buses stop to charge (rows {rows}), but no battery is described. The plan "
        "may give that time to trips, so a saving may not be real.",
        len(rows),
        file=file,
        rows=listing(rows),
    )


def _counted(words: Counter[str]) -> Message:
    return listing((f"{word} ({count})" for word, count in words.most_common()), most=8)


def _ends(row: Row, gazetteer: Gazetteer) -> tuple[str, str]:
    return gazetteer.find(row.text("origin")), gazetteer.find(row.text("destination"))


def _run(row: Row) -> ListedDeadhead | None:
    try:
        departure, arrival = row.time("departure"), row.time("arrival")
        seconds, km = row.duration("duration_minutes"), row.km("distance_km")
    except BadRowError:
        return None
    if departure is not None and arrival is not None:
        seconds = (arrival - departure) % DAY
    return (
        ListedDeadhead(seconds, km) if seconds is not None and seconds <= ANY_NIGHT_TRIP else None
    )
