"""What every layout has in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import IntEnum
from typing import ClassVar

from vsp_core.i18n import Message
from vsp_core.readers.findings import Findings
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.tables.cells import Sheet
from vsp_core.readers.tables.headers import Heading
from vsp_core.readers.tables.table import Table


class Fit(IntEnum):
    """How well a layout suits a sheet. The best one reads it."""

    NONE = 0
    BY_SHAPE = 1
    """The cells are arranged as the layout has them."""
    BY_HEADERS = 2
    """The headers name the columns that the layout needs."""
    BY_BOTH = 3


@dataclass
class Layout(ABC):
    """One way in which a sheet may be arranged, tried on one sheet."""

    name: ClassVar[str]
    """How the user chooses it."""
    label: ClassVar[Message]

    sheet: Sheet
    heading: Heading
    """The likeliest row of headers, which a layout without headers has no use for."""
    options: ReadOptions
    is_chosen: bool = False
    """Whether the user asked for this layout, so that it need not rule out the others."""

    @abstractmethod
    def fit(self) -> Fit:
        """Say how well the sheet suits this layout."""

    @abstractmethod
    def read(self, findings: Findings) -> Table:
        """Return the sheet as a table. It is called only if the layout fits."""
