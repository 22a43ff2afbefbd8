"""Results → plotly figures and pydeck decks, for the pages and the report alike."""
