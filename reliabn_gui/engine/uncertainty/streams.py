"""Random numbers that depend on what they are for, and not on the order in which they are asked."""

import hashlib

import numpy as np


def stream(seed: int, *purpose: object) -> np.random.Generator:
    """An edit to one prior then leaves the draws of all others as they were."""
    digest = hashlib.sha256(repr(purpose).encode()).digest()
    return np.random.Generator(np.random.SFC64([seed, int.from_bytes(digest[:16])]))
