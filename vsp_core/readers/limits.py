"""How much input is taken. Each limit is checked before the memory is spent."""

from dataclasses import dataclass

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, msg

MEGABYTE = 2**20


@dataclass(frozen=True)
class Limit:
    most: int
    name: Message
    remedy: Message

    def check(self, amount: float, file: str = "") -> None:
        if amount > self.most:
            cause = msg("This is past the limit of {limit}.", limit=self.name)
            raise InputError(Fault(cause, self.remedy, file))


_SPLIT = msg("Plan one day of one part of the network at a time.")
_TRIM = msg("Leave out files, sheets and days that aren't needed.")
TRIPS = Limit(50_000, msg("50,000 trips in the day"), _SPLIT)
PLACES = Limit(2_000, msg("2,000 places"), _SPLIT)
DEADHEADS = Limit(PLACES.most**2, msg("one deadhead for each pair of 2,000 places"), _SPLIT)
OBSERVED = Limit(2_000_000, msg("2 million observed trips"), _TRIM)
CALLS = Limit(2_000_000, msg("2 million rows of stops"), _TRIM)
UPLOADED = Limit(200 * MEGABYTE, msg("200 MB uploaded"), _TRIM)
UNPACKED = Limit(2048 * MEGABYTE, msg("2 GB unpacked"), _TRIM)
TABLE = Limit(UPLOADED.most, msg("200 MB in one table"), _TRIM)
CELLS = Limit(
    30_000_000,
    msg("30 million cells on a sheet, empty ones included"),
    msg("Delete stray cells far below or beside the table, or save it as CSV."),
)
EMPTY_CELLS = Limit(
    10_000_000, msg("10 million empty cells among a workbook's filled ones"), CELLS.remedy
)
