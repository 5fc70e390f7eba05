"""The warnings that both kinds of fit give about a surface."""

from __future__ import annotations


class FitWarning(UserWarning):
    """The surface was made, but is not everywhere what its user may expect."""


class Advised(Exception):
    """A `finding`, with advice for a caller in Python. Other interfaces word their own."""

    advice = ""

    @property
    def finding(self) -> str:
        return self.args[0]

    def __str__(self) -> str:
        return self.finding + self.advice


class SpikeWarning(Advised, FitWarning):
    """The surface shoots far past its values."""

    advice = ' Consider smoothing="auto", or bounds=(low, high).'
