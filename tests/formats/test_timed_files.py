"""A saved file with every kind of timed part, prior and life data stays readable."""

import copy
import json
import math
import pickle

import pytest

import reliabn_gui as rb
from reliabn_gui.model.life.forms import FORMS
from tests.support import DATA, close_to

EVERY_LIFE = DATA / "every-life-v1.rbn"


def test_the_saved_file_opens_whole_and_saves_the_same(tmp_path):
    model = rb.load(EVERY_LIFE)
    assert {part.form for part in model.nodes.timed.values()} >= set(FORMS[:12])
    assert [each.title for each in model.data.values()] == [
        "Lifetimes",
        "Tests",
        "Records",
        "Experts’ rates",
        "System prior",
    ]
    beliefs = rb.Inference(model, prior=True).query().beliefs
    assert beliefs["exponential mttf"]["Working"] == close_to(math.exp(-30 / 1e4))
    assert rb.fit(model).converged
    rb.save(model, tmp_path / "again.rbn")
    assert json.loads((tmp_path / "again.rbn").read_bytes()) == json.loads(EVERY_LIFE.read_bytes())
    assert pickle.loads(pickle.dumps(model)) == copy.deepcopy(model) == model


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            lambda c: c["life_parameters"]["zeta"]["opinions"][0]["arguments"].update(rate="zeta"),
            "not in a loop",
        ),
        (lambda c: c["life_parameters"].pop("zeta"), "no shared parameter called 'zeta'"),
        (lambda c: c.pop("time"), 'needs "time"'),
        (lambda c: c["time"].update(unit="moons"), "no unit 'moons'"),
        (
            lambda c: c["nodes"][0]["definition"]["values"].update(shape=1),
            "takes rate, or else mttf",
        ),
        (lambda c: c["data"]["Lifetimes"]["lines"][1].update(at=1, by=2), "'Lifetimes': In row 2"),
    ],
    ids=range(6),
)
def test_a_damaged_file_is_refused_with_the_cause(tmp_path, change, message):
    content = json.loads(EVERY_LIFE.read_bytes())
    change(content)
    (tmp_path / "bad.rbn").write_text(json.dumps(content))
    with pytest.raises(rb.FileError, match=message):
        rb.load(tmp_path / "bad.rbn")
