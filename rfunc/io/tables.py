"""Readings from a table: pairing its columns into inputs, and its rows into repeats."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.frequency import describe_grid, same_grid
from .cells import Cells
from .grid import Grid, is_numeric
from .headings import Heading, is_index, names_repeats, parse_heading
from .recording import Recording, ascending, in_hertz
from .text import quoted

PAIRS = (("re", "im"), *((size, angle) for size in ("magnitude", "db") for angle in ("degrees", "radians")))
_COVARIANCE = re.compile(r"co?v ?[\[(_ ]? ?(\d{1,4}?) ?[,;._ ]? ?(\d{1,4}) ?[\])]?", re.I)
_SUMMARY = re.compile(r"(mean|average|avg|median|std|st\.? ?dev|standard dev|sd|sum|total|min|max|mittelwert)", re.I)


@dataclass(frozen=True)
class Columns:
    """The part that each column of a table plays."""

    inputs: dict[str, dict[str, int]]  # for each input, the column of each role
    frequency: tuple[int, Heading] | None
    labels: list[int]  # run numbers and the like
    ignored: list[int]  # words

    @property
    def numeric(self) -> list[int]:
        values = [index for roles in self.inputs.values() for index in roles.values()]
        return values + ([self.frequency[0]] if self.frequency else [])


def covariance_columns(grid: Grid) -> dict[int, tuple[int, int]]:
    """The element of the matrix that each covariance column holds."""
    matches = {index: _COVARIANCE.fullmatch(text) for index, text in enumerate(grid.header)}
    return {index: (int(match[1]) - 1, int(match[2]) - 1) for index, match in matches.items() if match}


def classify(grid: Grid, reserved: Collection[int] = ()) -> Columns:
    """Sorts the columns, but for the reserved ones, and refuses a half pair or a doubled name."""
    headings: dict[int, Heading] = {}
    labels, ignored, frequencies = [], [], []
    for index, text in enumerate(grid.header):
        if index in reserved:
            continue
        heading, cells = parse_heading(text), grid.column(index)
        is_plain = heading.role == "value" and not re.match(r"s\d", heading.name)
        if _is_label(text, cells):
            labels.append(index)
        elif is_index(text) and not re.search(r"\w", text):
            raise InputError(f"{grid.place()}: column {index + 1} holds numbers but has no name in the header.")
        elif heading.role == "frequency":
            frequencies.append((index, heading))
        elif is_plain and not any(map(is_numeric, cells)):
            ignored.append(index)
        else:
            headings[index] = heading
    if len(frequencies) > 1:
        raise InputError(f"{grid.place()}: there are several frequency columns. Keep one.")
    if not headings:
        raise InputError(f"{grid.place()}: no column holds readings. Check the header and the separators.")
    return Columns(_paired(grid, headings), frequencies[0] if frequencies else None, labels, ignored)


def _is_label(heading: str, cells: list[str]) -> bool:
    """A column named like a run number is one only if it holds whole numbers or words."""
    if heading.strip().lower() in ("n", "k", "i"):
        return any(cells == [str(k) for k in range(first, first + len(cells))] for first in (0, 1))
    return is_index(heading) and all(re.fullmatch(r"\d+([.,]0*)?", cell) or not is_numeric(cell) for cell in cells)


def _paired(grid: Grid, headings: dict[int, Heading]) -> dict[str, dict[str, int]]:
    names = [heading.name for heading in headings.values()]
    inputs: dict[str, dict[str, int]] = {}
    for index, heading in headings.items():
        name, role = heading.name, heading.role
        if heading.may_stand_alone and names.count(name) == 1:
            name, role = heading.may_stand_alone, "value"
        if inputs.setdefault(name, {}).setdefault(role, index) != index:
            raise InputError(f"{grid.place(None, index)}: another column means the same. Give each its own name.")
    for name, roles in inputs.items():
        if pair := next((pair for pair in PAIRS if set(pair) <= set(roles)), None):
            inputs[name] = {role: roles[role] for role in pair}
        elif list(roles) != ["value"]:
            raise InputError(
                f"{grid.place(None, next(iter(roles.values())))}: {name} has only half a pair. It needs real and "
                "imaginary parts, or magnitude (or dB) and angle, each named in the header."
            )
    return inputs


def input_values(grid: Grid, cells: Cells, roles: dict[str, int]) -> Array:
    """One input's value in each row."""
    first, *others = (cells.numbers(index, role) for role, index in roles.items())
    if not others:
        return first
    values = np.empty(len(first), complex)
    if "re" in roles:
        values.real, values.imag = first, others[0]
        return values
    with np.errstate(over="ignore"):
        size = 10 ** (first / 20) if "db" in roles else first
    if (wrong := (size < 0) | np.isinf(size)).any():
        raise InputError(
            f"{grid.place(int(np.argmax(wrong)), next(iter(roles.values())))}: a magnitude cannot be negative or "
            "infinite. The header must say dB if, and only if, the values are in decibels."
        )
    return size * np.exp(1j * (others[0] if "radians" in roles else np.radians(others[0])))


def read_table(grid: Grid) -> Recording:
    """Each row is a repeat, unless there is a frequency column."""
    if covariance_columns(grid):
        raise InputError(f"{grid.place()}: this table has covariance columns, not repeats. Use read_estimate.")
    columns = classify(grid)
    for index in columns.labels + columns.ignored[:1]:
        for row, cell in enumerate(grid.column(index)):
            if _SUMMARY.fullmatch(cell.rstrip(":. ")) or cell.lower().startswith(("mean ", "standard dev", "std")):
                raise InputError(f"{grid.place(row)}: the row {quoted(cell)} is a summary, not a repeat. Remove it.")
    cells = Cells(grid, columns.numeric)
    values = {name: input_values(grid, cells, roles) for name, roles in columns.inputs.items()}
    notes = grid.notes + tuple(
        f"{grid.name}: passed over the column {quoted(grid.header[index])}, which holds no numbers."
        for index in columns.ignored
    )
    if columns.frequency is None:
        return Recording(grid.name, values, notes=notes)
    frequency = in_hertz(cells.frequencies(columns.frequency[0], columns.frequency[1].hertz))
    rows = _sweeps(grid, columns, frequency)
    return Recording(grid.name, {name: array[rows] for name, array in values.items()}, frequency[rows[0]], notes=notes)


def _sweeps(grid: Grid, columns: Columns, frequency: Array) -> Array:
    """The row of each repeat at each frequency: ``(n, F)``."""
    keys = [grid.column(index) for index in columns.labels if names_repeats(grid.header[index])]
    keys = [column for column in keys if len(set(column)) < len(column)]
    runs: dict[object, list[int]] = {}
    at_one_frequency = (frequency == frequency[0]).all()
    for row in range(len(frequency)):
        runs.setdefault(row if at_one_frequency else tuple(column[row] for column in keys), []).append(row)

    def in_order(rows: list[int]) -> Array:
        return np.array(rows)[ascending(frequency[rows], lambda k: grid.place(rows[k]))]

    sweeps = [in_order(rows) for rows in runs.values()]
    for rows in sweeps[1:]:
        if not same_grid(frequency[sweeps[0]], frequency[rows]):
            raise InputError(
                f"{grid.place(int(rows.min()))}: the repeat that starts here has other frequencies "
                f"({describe_grid(frequency[rows])}) than the first ({describe_grid(frequency[sweeps[0]])})."
            )
    return np.array(sweeps)
