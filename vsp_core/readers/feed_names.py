"""Know a GTFS feed whose files were saved as .csv, as a spreadsheet or a data portal saves them."""

from pathlib import PurePosixPath

_ALWAYS_THERE = {"stop_times", "trips", "stops"}
_OTHERS = {
    "agency", "routes", "calendar", "calendar_dates", "frequencies", "shapes", "transfers",
    "feed_info", "trips_supplement", "stops_supplement", "stop_times_supplement",
    "routes_supplement", "fare_attributes", "fare_rules", "translations", "attributions",
}  # fmt: skip


def feed_names(names: list[str]) -> dict[str, str]:
    """Return the name in GTFS of each of a folder's files, if together they are such a feed."""
    paths = {name: PurePosixPath(name.lower()) for name in names}
    stems = {name: path.stem for name, path in paths.items() if path.suffix == ".csv"}
    if not set(stems.values()) >= _ALWAYS_THERE or "stop_times.txt" in map(str, paths.values()):
        return {}
    return {name: f"{stem}.txt" for name, stem in stems.items() if stem in _ALWAYS_THERE | _OTHERS}
