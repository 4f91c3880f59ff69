"""What several tests share."""

import json
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "tests" / "data"


def close_to(expected, rel=1e-9):
    """With no absolute allowance, which would let 0 pass for a rare event."""
    return pytest.approx(expected, rel=rel, abs=0)


def reference(case, sampled=False):
    """The answers of a published case, each within its tolerance, or that for 4,000 draws."""
    cases = json.loads((DATA / "reference_cases.json").read_text(encoding="utf-8"))
    return {
        name: _within(a["value"], a.get("sampled_tol", a["tol"]) if sampled else a["tol"])
        if a["tol"]
        else a["value"]
        for name, a in cases[case]["answers"].items()
    }


def _within(value, tolerance):
    if isinstance(tolerance, list):
        return list(map(_within, value, tolerance))
    return pytest.approx(value, abs=tolerance, rel=0)


def corpus(folder):
    """Parameters (path, expected) for other tools' files, found through RELIABN_CORPUS."""
    if not (root := os.environ.get("RELIABN_CORPUS")):
        return [pytest.param(None, None, marks=pytest.mark.skip("RELIABN_CORPUS is not set"))]
    expected = json.loads(Path(root, "expected.json").read_text(encoding="utf-8"))
    return [
        pytest.param(Path(root, name), entry, id=Path(name).name)
        for name, entry in expected.items()
        if name.startswith(f"{folder}/")
    ]
