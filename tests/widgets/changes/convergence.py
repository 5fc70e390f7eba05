import ps12_widgets as ps

# A mesh of many triangles is halved only once, which keeps the test quick.
START = {"mesh": ps.meshes.square(10), "element": "quadratic"}
FORMULAS, OTHERS = ["exp(x y)", "x^2", "sin(9x)"], ["1/(x - 0.33)", "a x", ""]
GOOD = {"function": FORMULAS, "mesh": [ps.meshes.square(11)], "level": [0, 9]}
BAD = {"function": OTHERS, "mesh": [ps.meshes.square(20)], "derivative": ["z"]}
TYPED = {"f(x, y) =": (FORMULAS, OTHERS)}
