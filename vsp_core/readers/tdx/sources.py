"""Find the TDX data among the files, whatever they are called."""

from collections.abc import Sequence

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import listing, msg
from vsp_core.readers.files import Member
from vsp_core.readers.findings import Findings
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.tables.cells import Sheet
from vsp_core.readers.tables.columns import chosen_columns
from vsp_core.readers.tables.headers import find_heading
from vsp_core.readers.tdx.flat import read_flat
from vsp_core.readers.tdx.nested import read_json
from vsp_core.readers.tdx.records import Source


def split_tdx(
    documents: Sequence[Member],
    sheets: Sequence[Sheet],
    has_feed: bool,
    options: ReadOptions,
    findings: Findings,
) -> tuple[list[Source], list[Sheet]]:
    """Return a Schedule and the TDX data that goes with it, if there is one, and the other sheets."""
    nested = [(member.name, read_json(member, options, findings)) for member in documents]
    flat = [(sheet, read_flat(sheet)) for sheet in sheets]
    sources = [source for _, source in (*nested, *flat) if source]
    tables = [sheet for sheet, source in flat if source is None]
    if not any(source for _, source in nested) and _are_departures(sources, sheets, options):
        sources, tables = [], list(sheets)

    schedules = [source.file for source in sources if source.schedule]
    unknown = [name for name, source in nested if source is None]
    if schedules and has_feed:
        cause = msg("There are trips both here and in the GTFS feed.")
        raise InputError(Fault(cause, msg("Give one or the other."), schedules[0]))
    if not (schedules or tables or has_feed) and (sources or unknown):
        raise InputError(_no_schedule(sources, unknown))
    if unknown:
        warning = msg(
            "Not read, as no TDX Schedule, StopOfRoute or S2STravelTime was found: {names}.",
            names=listing(unknown),
        )
        findings.warnings.append(warning)
    if sources and not schedules:
        names = listing(source.file for source in sources)
        findings.warnings.append(
            msg("Not used, as there is no TDX Schedule: {names}.", names=names)
        )
    return sources if schedules else [], tables


def _are_departures(sources: list[Source], sheets: Sequence[Sheet], options: ReadOptions) -> bool:
    """Tell a carrier's own table of departures, which only borrows TDX's headers.

    It has a row for each trip, and either no stop ids, or a table that says where trips end.
    """
    entries = [entry for source in sources for entry in source.schedule]
    if not entries or any(source.stop_lists for source in sources):
        return False
    if any(len(entry) > 1 or not entry[0]["StopSequence"] for entry in entries):
        return False
    if not any(first["StopUID"] or first["StopID"] for first, *_ in entries):
        return True
    headings = filter(None, (find_heading(sheet, chosen_columns(options)) for sheet in sheets))
    return any(
        each.kind == "routes" or (each.kind == "trips" and "destination" in each.columns)
        for each in headings
    )


def _no_schedule(sources: list[Source], unknown: list[str]) -> Fault:
    if sources:
        cause = msg("This is TDX data, but the trips are in its Schedule, which is missing.")
        remedy = msg("Download Bus/Schedule from TDX too, and give the files together.")
        return Fault(cause, remedy, sources[0].file)
    cause = msg("This JSON file holds no TDX bus Schedule, and no other JSON can be read.")
    remedy = msg("Give TDX's Bus/Schedule and Bus/StopOfRoute, a table of trips, or a GTFS feed.")
    return Fault(cause, remedy, unknown[0])
