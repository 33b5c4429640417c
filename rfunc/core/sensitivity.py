"""The real Jacobian of any NumPy model, by finite differences that check themselves.

No single step suits every model. So each slope is first taken with a step scaled to both the input's value
and its scatter, then compared with an independent second estimate. Only the points where the two disagree
pay for a search over steps.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from .arrays import Array
from .errors import InputError
from .model import Model
from .scatter import width

EPSILON = float(np.finfo(float).eps)
AGREEMENT = 5e-8
RATIO = 3.7  # between steps; not a power of two, so that their rounding errors are unrelated
RUNGS = np.arange(-13, 17)

Response = Callable[[Array], Array]  # the model's outputs as a function of one input


@dataclass(frozen=True)
class Slopes:
    """The derivatives of the outputs by one input's real components."""

    along: list[Array]  # one (outputs, batch) array for each component
    error: Array | None  # (outputs, batch); None when every slope passed its check


def slopes(model: Model, means: Mapping[str, Array], outputs: Array, name: str, spread: Array) -> Slopes:
    """The slopes by input ``name``, whose standard uncertainty is ``spread``."""
    x = means[name]
    directions: tuple[complex, ...] = (1, 1j) if width(x) == 2 else (1,)
    if not spread.any():
        return Slopes([np.zeros_like(outputs) for _ in directions], None)

    def respond(moved: Array) -> Array:
        return model({**means, name: moved})

    def central(direction: complex) -> Array:
        move = direction * step
        return (respond(x + move) - respond(x - move)) * (per_step / abs(direction))

    step = np.maximum(1e-5 * np.abs(x), 3e-3 * spread)
    per_step = 0.5 / step
    along = [central(1), central(0.71j)] if width(x) == 2 else [central(1)]
    size = np.abs(along[0])
    noise = (2 * EPSILON) * np.abs(outputs) * per_step
    # Where the Cauchy-Riemann equations hold, the two slopes have already checked each other.
    if len(along) == 2 and (np.abs(along[1] - 1j * along[0]) + noise <= AGREEMENT * size).all():
        return Slopes(along, None)

    if len(along) == 2:
        mismatch = np.abs(central(1.9 * (0.6 + 0.8j)) - (0.6 * along[0] + 0.8 * along[1]))
        size = np.maximum(size, np.abs(along[1]))
    else:
        mismatch = np.abs(central(1.9) - along[0])
    agreed = (mismatch + noise <= AGREEMENT * size) | ((size == 0) & (mismatch == 0))
    doubtful = ~agreed.all(axis=0) & (spread > 0) & np.isfinite(outputs).all(axis=0)
    along = [np.where(spread > 0, slope, 0) for slope in along]
    if not doubtful.any():
        return Slopes(along, None)

    points = np.flatnonzero(doubtful)
    narrowed = _narrowed(model, means, outputs, name, points)
    error = np.zeros(outputs.shape)
    for slope, direction in zip(along, directions, strict=True):
        found, found_error = _search(narrowed, x[points], outputs[:, points], direction * step[points])
        slope[:, points] = found
        error[:, points] += found_error
    return Slopes(along, error)


def _narrowed(model: Model, means: Mapping[str, Array], outputs: Array, name: str, points: Array) -> Response:
    """The model's response to one input at some points only."""
    few = {key: values[points] for key, values in means.items()}
    try:
        separable = np.allclose(model(few), outputs[:, points], rtol=1e-12, atol=0)
    except InputError:
        separable = False  # It holds an array of its own that runs along the sweep.

    def respond(moved: Array) -> Array:
        try:
            if separable:
                return model({**few, name: moved})
            whole = means[name].copy()
            whole[points] = moved
            return model({**means, name: whole})[:, points]
        except InputError:
            return np.full_like(outputs[:, points], np.nan)  # A long step left the model's domain.

    return respond


def _search(respond: Response, x: Array, y: Array, first_move: Array) -> tuple[Array, Array]:
    """The slope and its error, from the steadiest of a ladder of steps."""
    moves = first_move * RATIO ** RUNGS[:, None]
    ahead, behind = x + moves, x - moves
    rise = np.array([respond(moved) for moved in ahead]) - y
    fall = y - np.array([respond(moved) for moved in behind])
    forward, backward = np.abs(ahead - x)[:, None], np.abs(x - behind)[:, None]
    noise = EPSILON * np.abs(y) / forward
    first = int(np.flatnonzero(RUNGS[1:] == 0)[0])
    longer = (RUNGS[1:-2] > 0)[:, None, None]

    estimates, errors = _extrapolated((rise + fall) / (forward + backward), noise, order=2)
    start, start_error = estimates[first], errors[first]
    # Far away a model may settle on another slope, so a longer step may only refine what the first saw.
    slope, error = _steadiest(estimates, errors, ~longer | (np.abs(estimates - start) <= 30 * start_error))
    unsettled = ~(error <= 1e-3 * np.abs(slope))
    slope, error = np.where(unsettled, start, slope), np.where(unsettled, start_error, error)

    # At the cut of a phase or the edge of a domain, one side is still smooth.
    for quotients in (rise / forward, fall / backward):
        side, side_error = _steadiest(*_extrapolated(quotients, noise, order=1), ~longer)
        better = (side_error <= 1e-4 * np.abs(side)) & ~(error <= 100 * side_error)
        slope, error = np.where(better, side, slope), np.where(better, side_error, error)
    return slope, error


def _extrapolated(quotients: Array, noise: Array, order: int) -> tuple[Array, Array]:
    """Richardson's extrapolation on each inner rung, with its distance from its neighbours as its error."""
    estimates = quotients[:-1] + (quotients[:-1] - quotients[1:]) / (RATIO**order - 1)
    change = np.abs(np.diff(estimates, axis=0))
    return estimates[1:-1], np.maximum(change[:-1], change[1:] / RATIO**2) + noise[1:-2]


def _steadiest(estimates: Array, errors: Array, allowed: Array) -> tuple[Array, Array]:
    relative = errors / np.abs(estimates)
    # Among steps that are all good enough, the shortest is the most local.
    score = np.where(allowed & np.isfinite(relative), np.maximum(relative, 1e-9), np.inf)
    best = score.argmin(axis=0)[None]
    error = np.take_along_axis(np.where(np.isfinite(score), errors, np.inf), best, 0)[0]
    return np.take_along_axis(estimates, best, 0)[0], error
