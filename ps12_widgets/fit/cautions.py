"""The warnings that both kinds of fit give about a surface."""

from __future__ import annotations


class FitWarning(UserWarning):
    """The surface was made, but is not everywhere what its user may expect."""


class SpikeWarning(FitWarning):
    """The surface shoots far past its values. The `finding` says where, and gives no advice."""

    def __init__(self, finding: str) -> None:
        super().__init__(finding)
        self.finding = finding

    def __str__(self) -> str:
        return f'{self.finding} Consider smoothing="auto", or bounds=(low, high).'
