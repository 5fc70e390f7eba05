"""The models that `interpolate` can use, their score, and the choice among them."""
