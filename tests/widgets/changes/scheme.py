import gc

import ps12_widgets as ps

TRIANGLE = ps.Spline.from_function(ps.meshes.triangle(), "sin(2x) y")
# Rules of order 1 are quick to measure.
START = {"spline": TRIANGLE, "element": "quadratic", "tab": "Rules", "level": 2}
MEANS = ps.design_scheme({name: f"1/2 f^{name}_A+B" for name in ("", "t", "m")})
GOOD = {
    "element": [MEANS, "quadratic", "argyris"],
    "beside": [MEANS, "clough-tocher"],
    "weight": [0.0, 0.5],
    "spline": [TRIANGLE, ps.Spline.basis(ps.meshes.two_triangles(), 1, element="quintic6")],
    "tab": ["Rules"],
}
BAD = {"weight": [1.5, float("nan")], "element": ["cubic"], "tab": ["Rule"]}
TYPED = {"Type it": (["1/2 f_A+B + a f^t_A-B", "9 f_C", "0"], ["f_D", "1/2", "f_A +"])}


def turn_a_knob(explorer, rng):
    for value in rng.sample(["0", "9/50", "-3", None], 2):
        explorer._turn(rng.choice([0, 1, "a"]), value)


GESTURES = [turn_a_knob]


def twin(kind, settings):
    """Letters, and what is picked, are no settings. They are copied from the explorer itself."""
    (state,) = (
        each._state
        for each in gc.get_objects()
        if type(each) is kind and not each._closed and each.spline is settings["spline"]
    )
    made = kind(**settings)
    made._change(draft=state.draft, rule=state.rule, knob=state.knob)
    return made
