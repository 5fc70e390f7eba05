"""The one list of explorers, which the projector page, the manual's gallery and the tests use."""

from __future__ import annotations

from typing import NamedTuple

from .convergence import ConvergenceExplorer
from .data.explorer import DataExplorer
from .dimension.explorer import DimensionExplorer
from .element import ElementExplorer
from .jump import JumpExplorer
from .multilevel import MultilevelExplorer
from .refinement.explorer import RefinementExplorer
from .reproduction import ReproductionExplorer
from .rule import RuleExplorer
from .scheme import SchemeExplorer
from .shared.base import Explorer


class Entry(NamedTuple):
    """An explorer's class, which needs no arguments; its short name; and what it shows."""

    kind: type[Explorer]
    title: str
    caption: str


EXPLORERS = [
    Entry(RefinementExplorer, "Refinement", "The surface, level by level"),
    Entry(ElementExplorer, "Element", "Each datum and its basis function"),
    Entry(RuleExplorer, "Rules", "How a new point is computed"),
    Entry(DimensionExplorer, "Dimension", "Which coefficients determine a spline"),
    Entry(JumpExplorer, "Jumps", "Third derivatives along an edge"),
    Entry(SchemeExplorer, "Schemes", "Change a rule, and compare any two schemes"),
    Entry(ReproductionExplorer, "Reproduction", "Which polynomials come back exactly"),
    Entry(ConvergenceExplorer, "Convergence", "The error on finer and finer meshes"),
    Entry(MultilevelExplorer, "Levels of detail", "A coarse surface plus sparse details"),
    Entry(DataExplorer, "Data", "A surface through your own points"),
]
