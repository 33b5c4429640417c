"""Matplotlib figures: the paper's two, and results along a sweep."""

from .figures import band, dof, figure2, smith
from .flow_graph import figure1

__all__ = ["band", "dof", "figure1", "figure2", "smith"]


def __dir__() -> list[str]:
    return __all__
