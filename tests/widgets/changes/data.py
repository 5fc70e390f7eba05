import numpy as np
import pandas as pd
from screen import upload

# With three points there is nothing to cross-validate, which would take most of the time.
X, Y = np.random.default_rng(0).random((2, 3))
FRAME = pd.DataFrame({"x": X, "y": Y, "rain": X * Y, "anomaly": X - Y, "note": "dry"})
START = {"data": FRAME, "z": "rain", "level": 1, "method": "energy"}
GOOD = {
    "data": [np.column_stack([X, Y, X + Y * Y]), FRAME[["x", "y", "anomaly"]]],
    "z": ["rain", 3, np.int64(2)],
    "bounds": [None, (-2, None)],
    "smoothing": [0, 0.01],
    "domain": [None, "box"],
    "level": [0, 99],
}
BAD = {
    "data": ["no such file.csv", np.eye(3)[[0, 0, 0]], [1, 2]],
    "smoothing": [-1, "lots"],
    "domain": [(1, 0, 0, 1)],
    "bounds": [(2, 1)],
}
TYPED = {
    "Smoothing": (["", "0.02"], ["-1", "lots"]),
    "Domain": (["", "box"], ["0 1 0"]),
    "At least": (["", "-3"], ["low"]),
}
AVOIDED = {"Cross-validate"}  # A new explorer would not have been asked.


def upload_a_file(explorer, rng):
    good = FRAME[["x", "y", "rain"]].to_csv(index=False).encode()
    on_a_line = b"x,y,z\n0,0,1\n1,1,2\n2,2,5\n"
    upload(explorer, {"a.csv": rng.choice([good, on_a_line, b"x,y\n0,0\n1,0\n0,1\n", b"\0\1"])})


GESTURES = [upload_a_file]
