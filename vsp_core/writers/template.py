"""A blank workbook to fill in."""

from vsp_core.i18n import _, msg
from vsp_core.writers.spreadsheet import Spreadsheet

TEMPLATE_COLUMNS = {
    "trips": {
        "trip_id": msg("Optional. A name for the trip, such as T1."),
        "route": msg("Optional. The route's name or number."),
        "origin": msg("Required. The place where the trip starts."),
        "destination": msg("Required. The place where it ends."),
        "departure": msg("Required. Such as 06:05, or 24:30 after midnight."),
        "arrival": msg("Required. Written like the departure."),
        "distance_km": msg("Optional. Needed to even out the mileage."),
        "current_duty": msg("Optional. The bus or duty that runs it today, to show what you save."),
    },
    "places": {
        "place_id": msg("The place, as the trips name it. This whole sheet is optional."),
        "name": msg("Optional. A longer name to show."),
        "lat": msg("Optional. The latitude, such as 23.4791, for the map and for estimates."),
        "lon": msg("Optional. The longitude, such as 120.4412."),
        "is_depot": msg("1 if buses are kept here overnight."),
        "capacity": msg("Optional. The most buses that the depot holds."),
    },
    "deadheads": {
        "origin": msg(
            "Where an empty run starts. Leave this whole sheet blank to have them estimated."
        ),
        "destination": msg("Where it ends. A run that is listed one way serves both ways."),
        "minutes": msg("How long it takes. A pair that is not listed can't be driven."),
        "distance_km": msg("Optional. How far it is."),
    },
}
_TEXT_COLUMNS = {"trip_id", "route", "origin", "destination", "current_duty", "place_id"}


def template_workbook() -> bytes:
    spreadsheet = Spreadsheet()
    for name, columns in TEMPLATE_COLUMNS.items():
        sheet = spreadsheet.add_table(name, [list(columns)])
        for position, column in enumerate(columns):
            # Otherwise Excel turns the id 007 into 7, and the route 1-2 into a date.
            sheet.set_column(
                position, position, 16, spreadsheet.text if column in _TEXT_COLUMNS else None
            )
    advice = [
        [name, column, str(text)]
        for name, columns in TEMPLATE_COLUMNS.items()
        for column, text in columns.items()
    ]
    sheet = spreadsheet.add_table(
        _("How to fill it in"), [[_("Sheet"), _("Column"), _("What to write")], *advice]
    )
    sheet.set_column(2, 2, 90)
    return spreadsheet.finish()
