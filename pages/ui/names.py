"""Everyday names for the ids that files and flags use."""

from vsp_core.i18n import msg
from vsp_core.readers.tables.matrices import DISTANCES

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
    "importance": msg("Route importance"),
    "layover_minutes": msg("Least layover (minutes)"),
    "vehicle_type": msg("Vehicle type"),
    "via": msg("Via"),
    "direction": msg("Direction"),
    "estimated": msg("Estimated"),
    "distance_estimated": msg("Distance estimated"),
    "overrun_minutes": msg("Mean overrun (minutes)"),
    "spread_minutes": msg("Spread of the overrun (minutes)"),
    "delay_estimated": msg("Delay estimated from"),
    "actual_departure": msg("Actual departure"),
    "actual_arrival": msg("Actual arrival"),
    "name_zh": msg("Name in Chinese"),
    "place_id": msg("Place code"),
    "name": msg("Place name"),
    "lat": msg("Latitude"),
    "lon": msg("Longitude"),
    "is_depot": msg("Is a depot"),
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
}
