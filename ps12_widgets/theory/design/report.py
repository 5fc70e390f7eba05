"""What the check of a design found, in words."""

from __future__ import annotations

from fractions import Fraction
from textwrap import fill

from ...spline.derivatives import JET_ORDERS
from .check import DesignCheck

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_DEGREES = ("constant", "linear", "quadratic", "cubic", "quartic", "quintic", "sextic")
_NO_JUMP = "The pieces on both sides of an edge are the same polynomial."
_WIDTH = 88


def design_title(check: DesignCheck) -> str:
    """Such as "designed C¹ cubic, 3-split"."""
    degree, faces = check.space.degree, len(check.description.faces)
    kind = _DEGREES[degree] if degree < len(_DEGREES) else f"element of degree {degree}"
    smooth = f"{_smooth(check.smoothness)} " if check.is_unisolvent else ""
    return f"designed {smooth}{kind}, {f'{faces}-split' if faces > 1 else 'no split'}"


def design_report(check: DesignCheck) -> str:
    """Give the verdict, and then a labelled paragraph for each finding."""
    findings = {"Space": _space(check), "Data": _data(check)}
    if check.is_unisolvent:
        verdict = "✓ The design passes: its data are unisolvent (they fix exactly one spline)."
        findings |= _merits(check)
    else:
        verdict = "✗ The design fails: its data are not unisolvent (they do not fix one spline)."
        findings |= _faults(check)
    lines = [
        fill(text, _WIDTH, initial_indent=f"  {label:<12}", subsequent_indent=" " * 14)
        for label, text in findings.items()
    ]
    return "\n".join([verdict, *lines])


def _smooth(order: int) -> str:
    return "C" + str(order).translate(_RAISED) if order >= 0 else "discontinuous"


def _space(check: DesignCheck) -> str:
    space, faces = check.space, len(check.description.faces)
    if faces == 1:
        return f"Polynomials of degree {space.degree}. The dimension is {space.dimension}."
    extra = space.at_vertices or space.across_edges or space.conditions
    return (
        f"Degree {space.degree} on {faces} pieces, {_smooth(space.smoothness)}"
        f"{' with extra smoothness' if extra else ''}. The dimension is {space.dimension}."
    )


def _data(check: DesignCheck) -> str:
    order, edge_data = check.description.vertex_order, check.description.edge_data
    text = f"the value and the derivatives up to order {order}" if order else "the value"
    text = f"{check.count} in all. At each corner: {text}."
    on_edges = ", ".join(f"f{'ⁿ' * order} at {_place(at)}" for order, at in edge_data)
    return f"{text} On each edge: {on_edges}." if edge_data else text


def _place(position: Fraction) -> str:
    return str(position) if position.denominator <= 1000 else f"{float(position):.6g}"


def _merits(check: DesignCheck) -> dict[str, str]:
    description, (across, reads_unshared_data) = check.description, check.join
    triangles = "Every shape of triangle works."
    if not check.holds_on_every_triangle:
        triangles = (
            "Almost every shape works, equilateral and right isosceles triangles included. If a "
            "mesh has a triangle that does not, you get an error that names it."
        )
    jumping = f"Derivatives of order {across + 1}" if across >= 0 else "The values"
    cause = (
        "on an edge they depend on data that the two triangles do not share"
        if reads_unshared_data
        else "the two triangles at an edge compute them differently from the same data"
    )
    joins = f"{_smooth(across)} across" if across >= 0 else "Not continuous across"
    jumps = f"{jumping} can jump, because {cause}." if across < description.degree else _NO_JUMP
    joins += f" the edges of a mesh. {jumps}"
    if check.smoothness < across:
        joins += f" Inside a triangle the spline is only {_smooth(check.smoothness)}."
    merits = {
        "Triangles": triangles,
        "Joins": joins,
        "Reproduces": f"All polynomials up to degree {description.degree}.",
    }
    if description.highest_order > JET_ORDERS[-1]:
        merits["Splines"] = (
            f"It cannot be used as element=. It has data of order {description.highest_order}, "
            f"and a spline holds derivatives only up to order {JET_ORDERS[-1]}."
        )
    return merits


def _faults(check: DesignCheck) -> dict[str, str]:
    count, dimension, rank = check.count, check.space.dimension, check.outcome.trial.rank
    faults = {}
    if check.two_valued:
        on_edges = sum(k >= count - 3 * len(check.description.edge_data) for k in check.two_valued)
        places = {"at the corners": len(check.two_valued) - on_edges, "on the edges": on_edges}
        where = " and ".join(f"{number} {place}" for place, number in places.items() if number)
        faults["Two values"] = (
            f"Some data have two values, {where}. Pieces meet there, and are not smooth enough to "
            "agree. Ask for more smoothness at those points, or take data of lower order."
        )
    if count < dimension:
        faults["Too few"] = f"A space of dimension {dimension} needs {dimension} data, not {count}."
    elif count > dimension:
        faults["Too many"] = (
            f"A space of dimension {dimension} cannot match {count} data that are chosen freely."
        )
    if rank < min(count, dimension):
        faults["Dependent"] = (
            f"On {check.outcome.shape}, only {rank} of the data are independent. The values of "
            "the others follow from these."
        )
    if check.missed_basis:
        faults["Missed"] = (
            "Some splines are not zero although all their data are. They form a space of "
            f"dimension {len(check.missed_basis)}, and the attribute `missed` holds one of them."
        )
    return faults
