"""The rows of a feed's file as they are written, to be read and changed by column name."""

from collections.abc import Iterator, Sequence

from vsp_core.readers.delimited import tidy
from vsp_core.readers.gtfs.feed import Feed, column_name

Cells = list[str]


class FeedRows:
    """A file that the feed may lack, with any of the `needed` columns that it lacks added."""

    def __init__(self, feed: Feed, name: str, needed: Sequence[str] = ()) -> None:
        self._feed, self._name = feed, name
        self.headers = next(feed.rows(name), []) if name in feed.files else []
        self._width = len(self.headers)
        names = list(map(column_name, self.headers))
        self.headers += [column for column in needed if column.lower() not in names]
        names = list(map(column_name, self.headers))
        self.positions = {column: names.index(column) for column in names}

    def __iter__(self) -> Iterator[Cells]:
        """Yield each row below the headers that isn't blank."""
        rows = self._feed.rows(self._name) if self._width else iter(())
        next(rows, None)
        added = [""] * (len(self.headers) - self._width)
        for cells in rows:
            if any(map(str.strip, cells)):
                yield cells[: self._width] + added + cells[self._width :] if added else cells

    def get(self, cells: Cells, column: str) -> str:
        position = self.positions.get(column, len(cells))
        return tidy(cells[position]) if position < len(cells) else ""

    def named(self, cells: Cells) -> dict[str, str]:
        return {column: self.get(cells, column) for column in self.positions}

    def changed(self, cells: Cells, **values: str) -> Cells:
        """Return a copy of a row, with new values in those of the columns that the file has."""
        cells = cells + [""] * (len(self.headers) - len(cells))
        for column, value in values.items():
            if column in self.positions:
                cells[self.positions[column]] = value
        return cells
