"""The four things that a diagnosis says."""

from enum import Enum


class Part(Enum):
    FAULTS = "Faults"
    EXPLANATION = "Explanation"
    FINDINGS = "Findings"
    INSPECT = "Inspect next"
