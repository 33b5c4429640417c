"""A table's cells: splitting text or a workbook into rows, and finding the header among them."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import Any

from ..core.errors import InputError
from ..core.progress import progress_bar
from .headings import is_index, is_qualifier
from .limits import check_file_size
from .numbers import parse_typed
from .text import plain, quoted

Row = tuple[int, list[str]]  # line number and cells

DELIMITERS = ("\t", ";", ",", r" {2,}", r" +")
SNIFFED = 300  # lines
SHEET_ROWS = 1_048_576
_FAILED = re.compile(r"[+-]?(nan|inf(inity)?|n/?a|ovld|overload|none|null|-+|\?+|#(n/a|[a-z/0]+[!?]|#+))", re.I)
_NUMERIC = re.compile(r"[+-]?\d[\d.,' ]*(e[+-]?\d+)? ?([kmgt]?hz|db|°|deg)?", re.I)


@dataclass(frozen=True)
class Grid:
    """A header, and the rows of data under it, all of the same width."""

    name: str
    header: list[str]
    header_line: int
    rows: list[Row]
    row_word: str = "line"
    semicolons: bool = False
    notes: tuple[str, ...] = ()

    def place(self, row: int | None = None, column: int | None = None) -> str:
        """Where a cell is, for a message. Without a row, the header."""
        number = self.header_line if row is None else self.rows[row][0]
        line = f", {self.row_word} {number}" if number else ""
        return f"{self.name}{line}" + ("" if column is None else f", column {quoted(self.header[column])}")

    def column(self, index: int) -> list[str]:
        return [cells[index] for _, cells in self.rows]


def grid_from_text(text: str, name: str) -> Grid:
    """Finds the delimiter under which the text looks most like a table."""
    lines = text.split("\n")
    if stated := re.fullmatch(r'"?sep=(.)"?[,;\t]*', lines[0].strip(" "), re.I):
        lines[0], delimiter = "", stated[1]
    else:
        comments = next((k for k, line in enumerate(lines) if line.strip() and line.lstrip()[0] not in "!#%"), 0)
        sample = lines[: comments + SNIFFED]
        delimiter = max(DELIMITERS, key=lambda candidate: _fitness(list(_split(sample, candidate, name))))
    rows: list[Row] = []
    with progress_bar(len(lines), name, "lines") as advance:
        split = _split(lines, delimiter, name)
        while batch := list(islice(split, 20_000)):
            rows += batch
            advance(len(batch))
    return _grid(rows, name, "line", semicolons=delimiter == ";")


def grid_from_workbook(content: bytes, name: str) -> Grid:
    """The one sheet of an xlsx workbook that holds a table."""
    sheets = _sheets(content, name)
    tables = [title for title, rows in sheets.items() if _locate(rows)[0] is not None]
    if len(tables) > 1:
        raise InputError(
            f"{name} has tables on several sheets ({', '.join(map(quoted, tables))}). Save the one that you "
            "want by itself, or pass read a DataFrame from pandas.read_excel."
        )
    if not sheets:
        raise InputError(f"{name} is empty: it has no data.")
    chosen = (tables or list(sheets))[0]
    notes = tuple(f"{name}: passed over the sheet {quoted(title)}." for title in sheets if title != chosen)
    return _grid(sheets[chosen], name, "row", notes=notes)


def grid_from_frame(frame: Any) -> Grid:
    """The cells of a DataFrame. A named index counts as a column."""
    if any(level is not None for level in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    labels = [label if isinstance(label, tuple) else (label,) for label in frame.columns]
    if not all(isinstance(label[0], str) for label in labels):
        raise InputError("The DataFrame has no header: its columns need names, such as 'S11 re' and 'S11 im'.")
    if frame.empty:
        raise InputError("The DataFrame is empty: it has no data.")
    rows = [(k, list(map(_cell, row))) for k, row in enumerate(frame.itertuples(index=False, name=None), 1)]
    return Grid("The DataFrame", [" ".join(map(str, label)).strip() for label in labels], 0, rows, "row")


def _cell(value: Any) -> str:
    return "" if value is None else plain(str(value)).strip()


def _sheets(content: bytes, name: str) -> dict[str, list[Row]]:
    import openpyxl

    sheets = {}
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_file_size(f"{name}, unpacked,", sum(member.file_size for member in archive.infolist()))
        with warnings.catch_warnings(action="ignore"):
            for sheet in openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()  # Some programs state a wrong extent, which would drop rows.
                values = enumerate(islice(sheet.iter_rows(values_only=True), SHEET_ROWS), 1)
                if rows := list(_trimmed((k, list(map(_cell, row))) for k, row in values)):
                    sheets[sheet.title] = [(k, _rejoined(cells)) for k, cells in rows]
    except InputError:
        raise
    except Exception as error:  # openpyxl reports a damaged workbook by whatever it trips over.
        raise InputError(f"{name} is damaged, or is not an xlsx workbook ({error!r:.80}). Save it again.") from error
    return sheets


def _split(lines: list[str], delimiter: str, name: str) -> Iterator[Row]:
    def cells(number: int, line: str) -> list[str]:
        if len(delimiter) > 1:
            return [cell.strip('"') for cell in re.split(delimiter, line.strip())]
        if '"' not in line:
            return line.split(delimiter)
        try:
            return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except (csv.Error, ValueError) as error:
            raise InputError(f"{name}, line {number} cannot be split into cells: {error}.") from None

    for number, row in _trimmed((k, [cell.strip() for cell in cells(k, line)]) for k, line in enumerate(lines, 1)):
        yield number, _rejoined(row) if "[" in lines[number - 1] or "(" in lines[number - 1] else row


def _trimmed(rows: Iterable[Row]) -> Iterator[Row]:
    """The rows that are not empty, without their trailing empty cells."""
    for number, cells in rows:
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield number, cells


def _rejoined(cells: list[str]) -> list[str]:
    """Mends headings such as ``S[1,1]re``, which are written without quotes and so split at the comma."""
    joined: list[str] = []
    for cell in cells:
        if joined and re.search(r"[A-Za-z] ?[\[(]\d+$", joined[-1]) and re.match(r"\d+[\])]", cell):
            joined[-1] += f",{cell}"
        else:
            joined.append(cell)
    return joined


def is_numeric(cell: str) -> bool:
    """Whether a cell holds a number, or stands where one failed."""
    if cell.lower() in ("i", "j"):
        return False
    return bool(_NUMERIC.fullmatch(cell[:200]) or _FAILED.fullmatch(cell)) or parse_typed(cell) is not None


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith(("!", "#", "%", "//")) and not _FAILED.fullmatch(cells[0])


def _locate(rows: list[Row]) -> tuple[int | None, int | None]:
    """The index of the header, and of the first row that is plainly data."""
    header = comment = None
    for k, (_, cells) in enumerate(rows):
        numeric = [is_numeric(cell) for cell in cells if cell]
        if _is_comment(cells):
            comment = k if not any(numeric) else comment
        elif not any(numeric):
            # What starts like a number is a mistyped row or a dated title, never the header.
            header = header if re.match(r"[(+-]*[.,]?\d", next(filter(None, cells))) else k
        elif numeric[0] or (header is not None and _labelled_data(rows[header][1], cells, sum(numeric))):
            # A header may be written as a comment, as NumPy's savetxt does, or begin with a column '#'.
            commented = comment is not None and len(_uncommented(rows[comment][1], len(cells))) == len(cells)
            if commented and (header is None or len(rows[header][1]) < len(cells)):
                return comment, k
            return header, k
    return None, None


def _labelled_data(header: list[str], cells: list[str], numbers: int) -> bool:
    """Tells a row such as ``first, 0.1, 0.2`` from a setting such as ``Temperature, 23``."""
    return len(header) >= len(cells) and (numbers > 1 or is_index(header[0]))


def _uncommented(cells: list[str], width: int) -> list[str]:
    if not _is_comment(cells) or (cells[0] == "#" and len(cells) == width):
        return cells
    return [*filter(None, [cells[0].lstrip("!#%/ ")]), *cells[1:]]


def _fitness(rows: list[Row]) -> tuple[bool, float, int]:
    header, first = _locate(rows)
    if first is None:
        return False, 0, 0
    data = [cells for _, cells in rows[first if header is None else header + 1 : first + 20] if not _is_comment(cells)]
    widths = [len(cells) for cells in data]
    width = max(widths, key=widths.count)
    fits = header is not None and len(_uncommented(rows[header][1], width)) >= width
    return fits, sum(is_numeric(cell) for cells in data for cell in cells) / sum(widths), width


def _grid(rows: list[Row], name: str, word: str, semicolons: bool = False, notes: tuple[str, ...] = ()) -> Grid:
    at, first = _locate(rows)
    if first is None:
        raise InputError(f"{name} has no data: no row of numbers was found under a header.")
    if at is None:
        raise InputError(
            f"{name}, {word} {rows[first][0]}: there is no header above these numbers, so their meaning is "
            "unknown. Add a row of column names, such as 'S11 re' and 'S11 im'."
        )
    header = _uncommented(rows[at][1], len(rows[first][1]))
    repeated = [rows[at][1]]
    if at and not _is_comment(above := rows[at - 1][1]) and _is_second_row(above, header):
        header, repeated = _stacked(above, header), [above, *repeated]

    data: list[Row] = []
    opened = any(cells[0].upper().startswith("BEGIN ") for _, cells in rows[:at])
    ended = False
    for number, cells in rows[at + 1 :]:
        if _is_comment(cells) or (cells in repeated and not ended):
            continue
        if ended:
            raise InputError(f"{name}, {word} {number}: there is more after END. Save one block of data in a file.")
        if ended := len(cells) == 1 and cells[0].upper() == "END":
            continue
        if len(cells) > len(header):
            raise InputError(
                f"{name}, {word} {number}: the row has {len(cells)} cells but the header has {len(header)}. "
                "Give every column a name, and check the separators."
            )
        data.append((number, cells + [""] * (len(header) - len(cells))))
    if opened and not ended:
        raise InputError(f"{name}, {word} {rows[-1][0]}: BEGIN has no END. The file seems to be cut short.")
    if not data:
        raise InputError(f"{name} has no data under its header.")
    return Grid(name, header, rows[at][0], data, word, semicolons, notes)


def _is_second_row(above: list[str], header: list[str]) -> bool:
    """Whether this row only adds units or parts (``re``, ``dB``) to names in the row above."""
    names = [cell for cell in above if cell]
    is_title = len(names) == 1 and (len(names[0]) > 12 or " " in names[0])
    return not is_title and not any(map(is_numeric, names)) and all(is_qualifier(cell) for cell in header if cell)


def _stacked(above: list[str], below: list[str]) -> list[str]:
    header, name = [], ""
    for upper, lower in zip_longest(above, below, fillvalue=""):
        name = upper or name  # A merged cell leaves its name in the first column only.
        header.append(f"{name} {lower}".strip() if upper or lower else "")
    return header
