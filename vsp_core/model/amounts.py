"""Money, as people read it."""

from dataclasses import dataclass

from vsp_core.i18n import language
from vsp_core.model.units import number


@dataclass(frozen=True)
class Amount:
    """Money for people to read, in the language in which it is shown. Chinese counts in ten thousands."""

    value: float
    currency: str

    def __str__(self) -> str:
        sign, size = "−" if round(self.value) < 0 else "", abs(self.value)
        digits = (
            f"{number(size / 1e4, 1)} 萬"
            if language() == "zh-TW" and size >= 1e4
            else number(size, 0)
        )
        return f"{sign}{self.currency} {digits}".strip()
