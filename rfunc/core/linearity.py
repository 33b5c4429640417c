"""Checks that a linearisation can be believed."""

from collections.abc import Iterator

import numpy as np

from .arrays import Array, diagonal
from .cautions import Caution
from .errors import InputError
from .linear import Linearisation
from .methods import Solution
from .scatter import join


def about_linearity(linear: Linearisation, solution: Solution) -> Iterator[Caution]:
    """Compares the model with its tangent about one standard uncertainty to either side of the means."""
    model, layout = linear.model, linear.model.layout
    variances = np.sum([diagonal(w) for w in solution.by_group], axis=0)
    if layout.is_one_complex:
        variances = np.broadcast_to(variances.mean(axis=0), variances.shape)
    uncertainty = np.sqrt(variances)
    rounding = 1e-13 * np.abs(linear.value).sum(axis=0)

    moves: dict[str, Array] = {}
    tangent = np.zeros_like(linear.value)
    first = 0
    for group, jacobian in zip(linear.groups, linear.jacobians, strict=True):
        # Uneven lengths and signs keep the second-order terms from cancelling by symmetry.
        order = np.arange(first, first := first + len(group.deviations))
        lengths = (0.9 + 0.15 * np.cos(2.4 * order)) * np.where(order % 3 == 2, -1, 1)
        move = np.sqrt(group.variances) * lengths[:, None]
        moves |= join(group.means, move)
        tangent += np.einsum("pqb,qb->pb", jacobian, move)

    def departure(go: np.ufunc) -> Array:
        try:
            outputs = model({name: go(mean, moves[name]) for name, mean in linear.means.items()})
        except InputError:
            return np.full_like(tangent, np.inf)
        return np.abs(layout.components(outputs) - go(linear.value, tangent))

    # A phase may jump on one side. A true bend shows on both.
    bend = departure(np.add)
    if not (bend <= 0.5 * uncertainty).all():
        bend = np.fmin(bend, departure(np.subtract))
    _refuse_mixing(linear, moves, uncertainty)
    yield Caution(
        "The model is far from linear over the inputs' uncertainty, so the linearised uncertainty may be "
        "wrong. Test it with check_coverage.",
        (bend > 0.5 * uncertainty + rounding).any(axis=0),
    )
    yield Caution(
        "The model is too rough here for reliable sensitivities, so the uncertainty may be wrong. Look for "
        "rounding, single precision or a step in it.",
        (linear.doubt > 1e-3 * uncertainty + 1e3 * rounding).any(axis=0),
    )


def _refuse_mixing(linear: Linearisation, moves: dict[str, Array], uncertainty: Array) -> None:
    """All points are differentiated at once, which is right only if each depends on its own inputs alone."""
    size = linear.value.shape[-1]
    if size == 1:
        return
    stride = 2 * (1 + size // 100)
    nudged = {name: mean.copy() for name, mean in linear.means.items()}
    for name, values in nudged.items():
        values[::stride] += 1e-2 * moves[name][::stride]
    neighbours = np.s_[:, 1::stride]
    still = linear.value[neighbours]
    change = np.abs(linear.model.layout.components(linear.model(nudged)[neighbours]) - still)
    if (change > 1e-7 * uncertainty[neighbours] + 1e-13 * np.abs(still).sum(axis=0)).any(axis=0).mean() > 0.25:
        raise InputError(
            f"{linear.model.name} mixes the points of the sweep, as a mean or a filter does. Each frequency's "
            "result must depend on that frequency's inputs alone."
        )
