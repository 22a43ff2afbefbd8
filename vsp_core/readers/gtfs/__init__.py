"""One service day of a GTFS feed."""
