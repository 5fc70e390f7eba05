# The public names. Type checkers read this file, and so does lazy_loader at run time.
from .fit.interpolate import Interpolant as Interpolant
from .fit.interpolate import interpolate as interpolate
from .fit.least_squares import least_squares as least_squares
from .fit.least_squares.surface import LeastSquaresFit as LeastSquaresFit
from .fit.validation import cross_validate as cross_validate
from .geometry import meshes as meshes
from .geometry.triangulation import Triangulation as Triangulation
from .io.meshes.read import read_mesh as read_mesh
from .io.saved.store import load as load
from .io.tables.points import read_points as read_points
from .spline import elements as elements
from .spline.elements.designed import DesignedElement as DesignedElement
from .spline.multilevel.multilevel import Multilevel as Multilevel
from .spline.refinement import Refinement as Refinement
from .spline.size import settings as settings
from .spline.space.space import Space as Space
from .spline.spline import Spline as Spline
from .spline.vector import VectorSpline as VectorSpline
from .theory import bernstein as bernstein
from .theory.derive import derive_rules as derive_rules
from .theory.design.element import design_element as design_element
from .theory.design.missed import MissedSpline as MissedSpline
from .theory.dimension import nodal_family as nodal_family
from .theory.dimension import spline_dimension as spline_dimension
from .theory.reproduction import check_reproduction as check_reproduction
from .theory.spaces.space import BezierSpace as BezierSpace
from .widgets.convergence import ConvergenceExplorer as ConvergenceExplorer
from .widgets.data.explorer import DataExplorer as DataExplorer
from .widgets.dimension.explorer import DimensionExplorer as DimensionExplorer
from .widgets.element import ElementExplorer as ElementExplorer
from .widgets.jump import JumpExplorer as JumpExplorer
from .widgets.refinement.explorer import RefinementExplorer as RefinementExplorer
from .widgets.reproduction import ReproductionExplorer as ReproductionExplorer
from .widgets.rule import RuleExplorer as RuleExplorer
from .widgets.scheme import SchemeExplorer as SchemeExplorer

__version__: str
