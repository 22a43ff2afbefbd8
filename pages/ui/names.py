"""Everyday names for the ids that files and flags use."""

from collections import Counter

from vsp_core.i18n import msg
from vsp_core.model.timetable import Timetable
from vsp_core.readers.tables.layouts.matrix import DISTANCES

COLUMNS = {
    "trip_id": msg("Trip"),
    "route": msg("Route"),
    "origin": msg("From"),
    "destination": msg("To"),
    "departure": msg("Departure time"),
    "arrival": msg("Arrival time"),
    "duration_minutes": msg("Running time"),
    "minutes": msg("Minutes"),
    "distance_km": msg("Distance (km)"),
    "current_duty": msg("Today's duty"),
    "current_pull_out": msg("Today's bus comes from"),
    "current_pull_in": msg("Today's bus goes on to"),
    "importance": msg("Route importance"),
    "layover_minutes": msg("Least layover (minutes)"),
    "vehicle_type": msg("Vehicle type"),
    "via": msg("Via"),
    "direction": msg("Direction"),
    "headsign": msg("Headsign"),
    "revenue": msg("Route's revenue a day"),
    "group": msg("Group"),
    "depot": msg("Route's depots"),
    "trip_revenue": msg("Trip's revenue"),
    "estimated": msg("Estimated"),
    "distance_estimated": msg("Distance estimated"),
    "overrun_minutes": msg("Mean overrun (minutes)"),
    "spread_minutes": msg("Spread of the overrun (minutes)"),
    "delay_estimated": msg("Delay estimated from"),
    "actual_departure": msg("Actual departure"),
    "actual_arrival": msg("Actual arrival"),
    "service_date": msg("Day observed"),
    "scheduled_start": msg("Scheduled start of the observed run"),
    "first_stop": msg("First stop of the observed run"),
    "last_stop": msg("Last stop of the observed run"),
    "performed_as": msg("Observed run in service or empty"),
    "schedule_relationship": msg("Observed run scheduled, added or cancelled"),
    "arrival_estimated": msg("Arrival estimated"),
    "activity": msg("Activity (trip, empty run or other)"),
    "day_offset": msg("Days after the service day"),
    "half_day": msg("AM or PM"),
    "headway_minutes": msg("Headway (minutes)"),
    "last_departure": msg("Last departure of a band"),
    "return_departure": msg("Departure of the return trip"),
    "return_arrival": msg("Arrival of the return trip"),
    "stop": msg("Stop"),
    "stop_sequence": msg("Order of the stop"),
    "from_trip": msg("Earlier trip of a link"),
    "to_trip": msg("Later trip of a link"),
    "kind": msg("Kind of link"),
    "name_zh": msg("Name in Chinese"),
    "place_id": msg("Place code"),
    "name": msg("Place name"),
    "lat": msg("Latitude"),
    "lon": msg("Longitude"),
    "is_depot": msg("Is a depot"),
    "is_relief": msg("Is a relief place"),
    "capacity": msg("Capacity"),
    "available": msg("Available"),
    "cost_factor": msg("Cost factor on β"),
    "max_km": msg("Range (km)"),
}
TABLES = {
    None: msg("Not understood yet"),
    "trips": msg("Read as trips"),
    "routes": msg("Read as routes"),
    "deadheads": msg("Read as the times of empty runs"),
    DISTANCES: msg("Read as the distances of empty runs"),
    "places": msg("Read as places"),
    "vehicle_types": msg("Read as vehicle types"),
    "observed": msg("Read as observed times"),
    "links": msg("Read as links to keep or avoid"),
}


def place_labels(timetable: Timetable) -> dict[str, str]:
    """Return each place's name by its id. Places that share a name have their ids beside it."""
    uses = Counter(place.label for place in timetable.places)
    return {
        place.id: place.label if uses[place.label] == 1 else f"{place.label} ({place.id})"
        for place in timetable.places
    }
