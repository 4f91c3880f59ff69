"""Fault-tree files: those of the corpus, small ones written on the spot, and SCRAM's answers."""

import shutil
import subprocess
from xml.etree import ElementTree

import pytest

import reliabn_gui as rb
from reliabn_gui.formats import registry
from reliabn_gui.model.edits.priors import at_untruncated_means
from tests.support import corpus

needs_scram = pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")
TIME = "<system-mission-time/>"


def corpus_trees(*folders):
    """Parameters (path, expected) for the static trees that have an answer."""
    found = [each for folder in folders for each in corpus(folder)]
    return [each for each in found if each.values[1] is None or tops(each.values[1])]


def tops(expected):
    """By top event: `probability` and what else is known. Galileo's keys become Open-PSA's."""
    if expected["kind"] == "static_fault_tree":
        known = {"probability": "unreliability_at_1", "birnbaum_top5": "birnbaum_top5_at_1"}
        return {expected["top"]: {key: expected[own] for key, own in known.items()}}
    given = expected.get("tops", {}).items()
    # Phases are not applied, and in the phase Normal no house event is changed.
    given = {name.removesuffix("@Normal"): top for name, top in given}
    return {n: top for n, top in given.items() if "@" not in n and top["probability"] is not None}


def tolerance(expected):
    return expected.get("rel_tol", 1e-6)


def parts(path, expected):
    return [path.parents[1] / name for name in expected.get("load_with", [])]


def load_tree(path, expected):
    """With its further files, at its mission time, and with deviates at their means."""
    model = registry.load(path, *parts(path, expected)).model
    return at_untruncated_means(
        rb.set_time(model, expected.get("mission_time", model.settings.time))
    )


def failure(model, top="top", means=True):
    model = at_untruncated_means(model) if means else model
    (state,) = model.nodes[top].failure_states
    return rb.Inference(model).query({}).beliefs[top][state]


def xml(tag, *children, **attributes):
    """Numbers among the children become constants."""
    inner = (c if isinstance(c, str) else f'<float value="{c!r}"/>' for c in children)
    given = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{tag}{given}>{''.join(inner)}</{tag}>"


def events(*names):
    return "".join(xml("event", name=name) for name in names)


def parameter(name):
    return xml("parameter", name=name)


def tree_file(folder, gates, basic, parameters=(), more="", name="tree.xml"):
    """A definition a line, from line 3 on."""
    kinds = {"gate": gates, "basic-event": basic, "parameter": dict(parameters)}
    lines = [xml(f"define-{k}", v, name=n) for k, own in kinds.items() for n, v in own.items()]
    lines = ["<opsa-mef>", '<define-fault-tree name="t">', *lines, more, "</define-fault-tree>"]
    (folder / name).write_text("\n".join([*lines, "</opsa-mef>"]), encoding="utf-8")
    return folder / name


def in_scram(path, time=8760):
    """The probability of each top event, to six digits."""
    command = ["scram", "--bdd", "--probability", "true", "--ccf", "true", "-l", "1"]
    done = subprocess.run([*command, "--mission-time", str(time), path], capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    found = ElementTree.fromstring(done.stdout).iter("sum-of-products")
    return {each.get("name"): float(each.get("probability")) for each in found}
