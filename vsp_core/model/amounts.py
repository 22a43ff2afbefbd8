"""Money, as people read it."""

from dataclasses import dataclass, replace

from vsp_core.i18n import language
from vsp_core.model.units import number

_UNITS = {
    "en": ((1e9, " billion", 2), (1e6, " million", 1)),
    "zh-TW": ((1e8, " 億", 2), (1e4, " 萬", 1)),
}
"""The words in which each language counts, the largest first, each with its decimals."""
_EXACT_BELOW, _MILLION = 10_000, 1e6


@dataclass(frozen=True)
class Amount:
    """A sum that is written in the language in which it is shown."""

    value: float
    currency: str
    is_rounded: bool = False

    @property
    def rounded(self) -> "Amount":
        """The same sum as people say it, for sentences and charts. Tables have the exact one."""
        return replace(self, is_rounded=True)

    def __str__(self) -> str:
        sign, size = "−" if round(self.value) < 0 else "", abs(self.value)
        digits = _as_said(size) if self.is_rounded else number(size, 0)
        return sign + f"{self.currency} {digits}".strip()


def _as_said(size: float) -> str:
    if size < _EXACT_BELOW:
        return number(size, 0)
    for unit, word, decimals in _UNITS[language()]:
        if float(f"{size:.3g}") >= unit:
            is_fine_enough = unit < _MILLION <= size
            # Half a unit more makes a half go up, which binary fractions would leave to chance.
            return number((size + 0.5) / unit, 0 if is_fine_enough else decimals) + word
    return number(round(size, -3), 0)
