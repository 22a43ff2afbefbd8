"""The way in: from files to a draft, with everything that was learnt on the way."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, msg
from vsp_core.model.timetable import Timetable
from vsp_core.readers.draft import Draft
from vsp_core.readers.files import InputFile, Member, unpack
from vsp_core.readers.findings import Findings
from vsp_core.readers.gtfs.feed import Feed, split_feed
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.saved import (
    has_same_trips,
    open_saved,
    with_hidden_deadheads,
    with_saved_facts,
)
from vsp_core.readers.tables.cells import Sheet
from vsp_core.readers.tables.combine import combine_tables
from vsp_core.readers.tables.recognise import recognise_tables
from vsp_core.readers.tables.sheets import read_sheets
from vsp_core.readers.tdx.nested import is_json
from vsp_core.readers.tdx.records import Source
from vsp_core.readers.tdx.sources import split_tdx


@dataclass(frozen=True)
class Reading:
    """`findings` is there even if the files are refused, so that the user can be offered choices."""

    findings: Findings
    outcome: Draft | InputError

    @property
    def draft(self) -> Draft:
        if isinstance(self.outcome, InputError):
            raise self.outcome
        return self.outcome


def read_files(
    files: Sequence[InputFile], options: ReadOptions, given: Timetable | None = None
) -> Reading:
    """Read the day that the options choose. A refusal is returned, not raised.

    Tables are laid over a `given` timetable, as they are over a feed.
    """
    findings = Findings()
    try:
        feed, others = split_feed(unpack(files), options.encoding)
        draft = _read(feed, others, options, findings, given)
    except InputError as error:
        return Reading(findings, InputError(*findings.faults, *error.faults))
    return Reading(
        findings, replace(draft, warnings=tuple(findings.warnings), doubts=tuple(findings.doubts))
    )


def _read(
    feed: Feed | None,
    others: list[Member],
    options: ReadOptions,
    findings: Findings,
    given: Timetable | None,
) -> Draft:
    documents = [member for member in others if is_json(member)]
    opened = [open_saved(read_sheets(m, options, findings)) for m in others if m not in documents]
    workbooks = [(saved, of_file) for saved, of_file in opened if saved]
    if len(workbooks) > 1:
        raise InputError(
            Fault(msg("There is more than one saved project."), msg("Give one at a time."))
        )
    findings.saved, own_sheets = workbooks[0] if workbooks else (None, [])
    sheets = [sheet for saved, of_file in opened if not saved for sheet in of_file]
    tdx, sheets = split_tdx(documents, sheets, feed is not None, options, findings)
    if not findings.saved:
        return _read_day(feed, tdx, sheets, options, findings, given)
    if feed is None and not tdx:
        findings.is_saved_day = True
        draft = _read_day(None, [], [*own_sheets, *sheets], options, findings)
        return with_hidden_deadheads(draft, findings.saved)
    day = _read_day(feed, tdx, sheets, options, findings)
    workbook = _read_day(None, [], own_sheets, ReadOptions(), Findings())
    workbook = with_hidden_deadheads(workbook, findings.saved)
    findings.is_saved_day = has_same_trips(day, workbook)
    if findings.is_saved_day and not sheets:
        return workbook
    findings.warnings.append(
        msg("The trips are the feed's. The workbook adds its depots, vehicle types and empty runs.")
    )
    is_estimated = day.deadheads is None or options.fill_deadheads
    return with_saved_facts(day, workbook, keeps_estimates=findings.is_saved_day and is_estimated)


def _read_day(
    feed: Feed | None,
    tdx: list[Source],
    sheets: list[Sheet],
    options: ReadOptions,
    findings: Findings,
    given: Timetable | None = None,
) -> Draft:
    if tdx:
        _refuse(options, ("where",), msg("a table of trips"), msg("Choose a day (--date) instead."))
    else:
        _refuse(options, ("speed",), msg("TDX data"))
    tables = recognise_tables(sheets, options, findings, needs_trips=not (feed or tdx or given))
    if feed is None:
        _refuse(options, ("mode",), msg("a GTFS feed"))
    if tdx:
        from vsp_core.readers.tdx.day import read_tdx_day

        draft = combine_tables(tables, *read_tdx_day(tdx, options, findings), options, findings)
    elif feed is None:
        _refuse(options, ("date", "agency", "route"), msg("a GTFS feed or TDX data"))
        draft = combine_tables(tables, Draft.of(given) if given else Draft(), {}, options, findings)
    else:
        from vsp_core.readers.gtfs.day import read_day

        _refuse(options, ("where", "day_start"), msg("a table of trips"))
        draft = combine_tables(tables, *read_day(feed, options, findings), options, findings)
    if not draft.trips:
        cause = msg("There are no trips to plan.")
        remedy = msg("Put one trip on each row, below the headers.")
        raise InputError(Fault(cause, remedy, tables[0].file if tables else ""))
    findings.settle(options.skip_bad_rows)
    return draft


def _refuse(
    options: ReadOptions, names: Sequence[str], needs: Message, remedy: Message | None = None
) -> None:
    for name in names:
        if getattr(options, name):
            option = options.declared()[name]
            cause = msg(
                '"{label}" ({flag}) applies only to {input}.',
                label=option.label,
                flag=option.flag,
                input=needs,
            )
            raise InputError(Fault(cause, remedy or msg("Leave it out.")))
