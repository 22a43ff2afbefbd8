"""The synthetic timetables that come with the product."""

from vsp_core.bundle import ROOT
from vsp_core.errors import Fault, InputError
from vsp_core.i18n import msg
from vsp_core.readers.files import InputFile, load_paths

SAMPLES = {
    "three-depots": msg("Three depots in Yunlin, with midday gaps for meals (synthetic)"),
    "single-depot": msg("One depot in Chiayi, with 49 round-trip routes (synthetic)"),
    "small-gtfs": msg("A small GTFS feed in Yilan (synthetic)"),
}


def sample_files(name: str) -> list[InputFile]:
    if name not in SAMPLES:
        cause = msg('There is no sample called "{name}".', name=name)
        raise InputError(Fault(cause, msg("Choose one of: {choices}.", choices=", ".join(SAMPLES))))
    return load_paths([ROOT / "sample_data" / name])
