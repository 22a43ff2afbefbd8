"""Read the places table, and find the place that another table's cell refers to."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from vsp_core.i18n import Message, listing, msg
from vsp_core.model.timetable import Place
from vsp_core.readers.findings import BadRowError, Findings
from vsp_core.readers.tables.table import Row, Table


def repeated(what: Message, first: Row) -> BadRowError:
    cause = msg(
        "{what} is already on row {row} of {file}.",
        what=what,
        row=first.number,
        file=first.table.file,
    )
    return BadRowError(cause, msg("Remove one of the two rows, or tell them apart."))


class Gazetteer:
    """The places known so far. `stops` gives the place that each stop of a feed belongs to."""

    def __init__(self, places: Mapping[str, Place], stops: Mapping[str, Place]) -> None:
        self.places, self._stops = dict(places), stops
        self._by_name: dict[str, str] = {}
        self._listed: dict[str, Row] = {}
        self._declared_depots: set[str] = set()

    def read(self, table: Table, findings: Findings) -> None:
        for row in table:
            with findings.row(table.file, row.number):
                key = row.required("place_id" if "place_id" in table.columns else "name")
                if key in self._listed:
                    raise repeated(msg("Place {place}", place=key), self._listed[key])
                known = self.places.get(self.find(key)) or self._stops.get(key) or Place(key)
                place = _updated(known, row)
                if row.flag("is_depot"):
                    self._declared_depots.add(place.id)
                elif row.text("is_depot") and place.id not in self._declared_depots:
                    # A stated "no" overrules the feed, but not a "yes" for another stop of the place.
                    place = replace(place, is_depot=False)
                self.places[place.id] = place
                self._listed[key] = row
        uses = Counter(place.name for place in self.places.values())
        self._by_name = {p.name: p.id for p in self.places.values() if uses[p.name] == 1}
        self._by_name.pop("", None)

    def find(self, text: str) -> str:
        """Return the id of the place with this id, or this stop, or this name."""
        if text in self.places:
            return text
        return self._stops[text].id if text in self._stops else self._by_name.get(text, text)

    def add_unlisted(self, ids: list[str], findings: Findings) -> None:
        unlisted = [each for each in dict.fromkeys(ids) if each not in self.places]
        self.places |= {each: self._stops.get(each) or Place(each) for each in unlisted}
        unplaced = [each for each in unlisted if self.places[each].lat is None]
        if unplaced and self._listed:
            warning = msg(
                "These places are not in the places table, so they have no coordinates and are not "
                "depots: {places}.",
                places=listing(unplaced),
            )
            findings.warnings.append(warning)


def _updated(known: Place, row: Row) -> Place:
    lat, lon = row.amount("lat", -180, 180), row.amount("lon", -180, 180)
    if (lat is None) != (lon is None):
        raise row.blank("lat" if lat is None else "lon")
    if lat is not None and abs(lat) > 90:
        cause = msg("The latitude {lat} is past the pole: the coordinates look swapped.", lat=lat)
        raise BadRowError(cause, msg("Swap the latitude and the longitude."))
    # A list that is called "depots" needs no column to say so.
    all_depots = "is_depot" not in row.table.columns and row.table.title.casefold() in _DEPOT_LISTS
    capacity, has_relief = row.count("capacity"), "is_relief" in row.table.columns
    return replace(
        known,
        name=row.text("name") or known.name,
        name_zh=row.text("name_zh") or known.name_zh,
        lat=known.lat if lat is None else lat,
        lon=known.lon if lon is None else lon,
        is_depot=known.is_depot or all_depots or row.flag("is_depot"),
        capacity=known.capacity if capacity is None else capacity,
        is_relief=(known.is_relief or row.flag("is_relief")) if has_relief else known.is_relief,
    )


_DEPOT_LISTS = ("depots", "garages")
