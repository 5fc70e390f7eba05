import ps12_widgets as ps

START = {"mesh": ps.meshes.triangle(), "degree": 2}
POLYNOMIALS, OTHERS = ["x^5", "pi x^6", "e y", ""], ["x^6 + z", "sin(x)", "x +"]
GOOD = {
    "polynomial": POLYNOMIALS,
    "mesh": [ps.Triangulation([(100, 100), (101, 100), (100, 102)]), ps.meshes.triangle()],
    "element": ["quadratic", "quintic"],
    "seed": [1, 2],
}
BAD = {"polynomial": OTHERS, "degree": [8, -1], "element": ["cubic"], "mesh": [None]}
TYPED = {"or type": (POLYNOMIALS, OTHERS)}
