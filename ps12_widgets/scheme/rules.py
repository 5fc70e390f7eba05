"""The rules for the midpoint of the edge AB of a triangle ABC, written as the paper prints them.

The paper is Lyche and Muntingh, arXiv:1312.0030. The comment above each table names its place.

With t = B − A and m = (A + B)/2 − C, the term ``7/40 f^t_A-B`` is 7/40 (f^t(A) − f^t(B)).
Derivatives at all three corners are along these same t and m. The data on an edge (sites AB, BC,
CA and the quarterpoints AAB, ABB, ...) are along the medial vector of their own edge.

Each table maps a derivative ("" for the value) to its weights, keyed by (derivative, site).
"""

from __future__ import annotations

from fractions import Fraction

from .reading import Weights, read_weights

Rules = dict[str, Weights]


def read_rules(f: str | None = None, **derivatives: str) -> Rules:
    """A table from the text of the rule for the value ``f``, and of those for derivatives."""
    texts = derivatives if f is None else {"": f, **derivatives}
    return {name: read_weights(text) for name, text in texts.items()}


# Section 4, "Initialization" and "Subdivision". These five rules are the same in both steps,
# because both see the same splines along the edge AB.
_ALONG = {
    "f": "1/2 f_A+B + 7/40 f^t_A-B + 1/40 f^tt_A+B + 1/640 f^ttt_A-B",
    "t": "-5/2 f_A-B - 3/4 f^t_A+B - 3/32 f^tt_A-B - 1/192 f^ttt_A+B",
    "tt": "-2 f^t_A-B - 1/2 f^tt_A+B - 1/24 f^ttt_A-B",
    "tm": "-2 f^m_A-B - 1/2 f^tm_A+B - 1/24 f^ttm_A-B",
    "ttt": "120 f_A-B + 60 f^t_A+B + 21/2 f^tt_A-B + 3/4 f^ttt_A+B",
}

# Section 4, "Initialization": the first step, from the 39 data of the 12-split (Theorem 4).
INITIALIZATION = read_rules(
    **_ALONG,
    m="f^m_AB",
    mm="f^mm_AAB+ABB - 1/2 f^mm_A+B - 1/16 f^tmm_A-B",
    ttm="-48 f^m_AB + 24 f^m_A+B + 6 f^tm_A-B + 1/2 f^ttm_A+B",
    tmm="-8 f^mm_AAB-ABB + 4 f^mm_A-B + 1/2 f^tmm_A+B",
    mmm="""
        45 f_A+B + 45 f^m_A+B + 36 f^t_A-B - 217/16 f^mm_A+B + 153/16 f^tm_A-B
        + 567/64 f^tt_A+B + 25/64 f^mmm_A+B - 251/128 f^tmm_A-B + 43/256 f^ttm_A+B
        + 303/512 f^ttt_A-B
        - 90 f_C - 24 f^m_C - 23/8 f^mm_C - 135/32 f^tt_C - 5/32 f^mmm_C - 79/128 f^ttm_C
        - 108 f^m_AB + 48 f^m_BC + 48 f^m_CA
        + 15 f^mm_AAB+ABB - 7 f^mm_BBC + f^mm_BCC - 7 f^mm_CAA + f^mm_CCA
    """,
)

# Section 4, "Subdivision": every later step, from the 30 data of the 6-split (Theorem 5).
SUBDIVISION = read_rules(
    **_ALONG,
    m="1/2 f^m_A+B + 5/32 f^tm_A-B + 1/64 f^ttm_A+B",
    mm="1/2 f^mm_A+B + 1/8 f^tmm_A-B",
    ttm="-1/4 f^ttm_A+B - 3/2 f^tm_A-B",
    tmm="-1/4 f^tmm_A+B - 3/2 f^mm_A-B",
    mmm="""
        45 f_A+B + 18 f^t_A-B - 21 f^m_A+B + 45/16 f^tt_A+B - 63/8 f^tm_A-B
        + 15/4 f^mm_A+B + 3/16 f^ttt_A-B - 7/8 f^ttm_A+B + 5/4 f^tmm_A-B + 1/4 f^mmm_A+B
        - 90 f_C - 48 f^m_C + 9/8 f^tt_C - 21/2 f^mm_C + 1/4 f^ttm_C - f^mmm_C
    """,
)

# Dyn and Lyche's scheme for the C¹ quadratic. The opening of Section 4 describes it, but does not
# print its rules.
_QUADRATIC_ALONG = {"f": "1/2 f_A+B + 1/8 f^t_A-B", "t": "-2 f_A-B - 1/2 f^t_A+B"}
QUADRATIC_INITIALIZATION = read_rules(**_QUADRATIC_ALONG, m="f^m_AB")
QUADRATIC_SUBDIVISION = read_rules(**_QUADRATIC_ALONG, m="1/2 f^m_A+B")

# Remark 7, at the end of Section 4, blends the two schemes. The quadratic one has no rules past
# order 1, and the paper leaves open what to use there. We use difference quotients of its gradients
# for order 2, which are exact for quadratics, and zero for order 3.
_QUOTIENTS = {"tt": "-f^t_A-B", "tm": "-f^m_A-B"}
_PADDED_INITIALIZATION = QUADRATIC_INITIALIZATION | read_rules(**_QUOTIENTS, mm="f^m_AB - f^m_C")
_PADDED_SUBDIVISION = QUADRATIC_SUBDIVISION | read_rules(**_QUOTIENTS, mm="1/2 f^m_A+B - f^m_C")


def blended_rules(weight: Fraction) -> tuple[Rules, Rules]:
    """Initialization and subdivision: weight × the quintic's + (1 − weight) × the quadratic's."""

    def mix(high: Weights, low: Weights) -> Weights:
        return {k: weight * high.get(k, 0) + (1 - weight) * low.get(k, 0) for k in high | low}

    first, later = (
        {name: mix(quintic[name], quadratic.get(name, {})) for name in quintic}
        for quintic, quadratic in (
            (INITIALIZATION, _PADDED_INITIALIZATION),
            (SUBDIVISION, _PADDED_SUBDIVISION),
        )
    )
    return first, later
