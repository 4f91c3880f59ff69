import pytest

import reliabn_gui as rb
from reliabn_gui.cli.main import main
from reliabn_gui.engine.decide.sensitivity.response import Response
from tests.support.networks import lamp, parts_under


@pytest.fixture
def path(tmp_path):
    rb.save(rb.set_prior(lamp(), "A", rb.Beta(1, 9)), tmp_path / "lamp.rbn")
    return tmp_path / "lamp.rbn"


def test_each_part_is_printed(printed, path):
    ask = ("sensitivity", path, "--top", "T")
    swing = printed(*ask, "--spread", "50%")["parameters"]["P(B=Failed)"]
    assert (swing["at_low"], swing["at_high"]) == pytest.approx((0.19, 0.37))
    curve = printed(*ask, "--parameter", "P(B=Failed)")["curve"]
    assert [y for _, y in curve] == pytest.approx([0.1 + 0.9 * x for x, _ in curve])
    assert printed(*ask, "--show", "shares")["parameters"]["P(A=Failed)"]["share"] > 0.999
    needs = printed(*ask, "--requirement", "0.15")
    assert needs["parameters"]["P(B=Failed)"]["needed"] == pytest.approx(1 / 18)
    assert needs["parameters"]["P(A=Failed)"]["best"] == pytest.approx(0.2)
    assert "must be at most 0.05555." in needs["answer"]
    (arc,) = printed("sensitivity", path, "--show", "arcs", "--node", "L")["arcs"]
    assert (arc["parent"], arc["maximum"]) == ("T", pytest.approx(0.94))


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--show needed", "Give --requirement"),
        ("--show shares --spread 5%", "does not apply"),
        ("--parameter A", "No parameter called 'A'"),
        ("--top T -e T=Failed", "the finding on T"),
        ("--spread 0", "more than 0%"),
    ],
)
def test_bad_questions_are_refused(capsys, path, flags, words):
    assert main(["sensitivity", str(path), *flags.split()]) == 2
    assert words in capsys.readouterr().err


def test_a_target_that_the_findings_settle(printed, capsys, path):
    ask = ["sensitivity", str(path), "--top", "T", "-e", "B=Failed"]
    assert printed(*ask, "--requirement", "0.1")["answer"].endswith("parameter lowers it.")
    assert main([*ask, "--show", "shares"]) == 2
    assert "the same whatever the uncertain numbers are" in capsys.readouterr().err


def test_a_requirement_that_only_the_uncertainty_misses(printed, tmp_path):
    model = rb.set_prior(parts_under(rb.Gate("and"), [0.1, 0.1]), "X0", rb.Beta(1, 9), name="p")
    rb.save(rb.set_prior(model, "X1", "p"), tmp_path / "pair.rbn")
    answer = printed("sensitivity", tmp_path / "pair.rbn", "--requirement", "0.015")["answer"]
    assert "misses 0.015. With p known to be exactly its present value, it would meet" in answer


def test_a_target_that_underflows_stays_at_zero(printed, tmp_path):
    rb.save(parts_under(rb.Gate("and"), [1e-200, 1e-150]), tmp_path / "pair.rbn")
    curve = printed("sensitivity", tmp_path / "pair.rbn", "--show", "curve")["curve"]
    assert max(y for _, y in curve) < 1e-300


def test_the_search_does_not_chase_a_settled_target_into_stiff_rates(monkeypatch):
    model = rb.Model()
    for name in "AB":
        model = rb.add_node(model, name, rb.Timed("exponential", rate=1e-3))
    model = rb.add_node(model, "Top", rb.PriorityAnd(), parents=["A", "B"])
    model = rb.add_node(model, "Any", rb.Gate("or"), parents=["Top", "A"])
    tried, queried = [], Response.queried

    def noted(response, knob, value, poll):
        tried.append(value)
        return queried(response, knob, value, poll)

    monkeypatch.setattr(Response, "queried", noted)
    needs = rb.Inference(model, at=100).sensitivity("Any", {"Top": "Failed"}).needed(0.1)
    assert needs["A.rate"].verdict == "none"
    assert max(tried) < 0.01
