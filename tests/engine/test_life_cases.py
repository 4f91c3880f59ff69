"""The published cases over time."""

import math

import numpy as np
import pytest

import reliabn_gui as rb
from reliabn_gui.engine.learning.fitting import Fitter
from tests.support import close_to, reference
from tests.support.cases import EXACT_TIMES, OVER_TIME, SURVIVED, case_model, one_part
from tests.support.lifetimes import log_likelihood, with_units

TEST_POINTS = {
    "censored-exponential": {"rate": 0.006},
    "censored-weibull": {"shape": 1.5, "scale": 160},
    "censored-lognormal": {"mu": 4.8, "sigma": 0.9},
    "shared-component": {"lambdaA": 0.008, "lambdaB": 0.004, "shapeC": 2, "scaleC": 150},
    "missile": {"lambda1": 0.02, "beta2": 2.5, "eta2": 125, "mu3": 5, "sigma3": 1.2}
    | {"lambda4": 0.02, "lambda5": 0.015, "lambda6": 0.01},
}


def at_test_point(case):
    model = case_model(case)
    for name, part in model.nodes.timed.items():
        model = rb.set_definition(model, name, part.mapped(lambda p: TEST_POINTS[case][p.name]))
    return model


def unit_of(text):
    unit = {}
    for clause in text.removeprefix("L: ").split("; "):
        node, relation, *words = clause.split()
        times = tuple(map(float, words))
        unit[node] = {"=": times[0], ">": (times[0], None), "<=": (None, times[0])}.get(
            relation, times
        )
    return unit


def derived(case, model, draws):
    """The cases' further quantities: those of the system come from the engine's own curves."""
    if case.startswith("melding"):
        return {"pS": draws["p1"] * draws["p2"]}
    top = list(model.nodes)[-1]
    life = rb.Inference(model, seed=1, draws=8000).survival(top)
    found = {
        f"{n}_{t}": life.reliability(t)
        for n in ("R", "RS", "R0", "pS")
        for t in (1, 5, 10, 12, 20, 50, 100, 200)
    }
    found |= {"hazard_10": life.hazard(10), "R_15_given_10": life.reliability(15, survived=10)}
    if case.startswith("experts"):
        found["lambda0"] = life.hazard(1)
    if case == "missile":
        found["loglambda1"] = np.log(draws["lambda1"])
        assert (draws["lambda1"] < 0.1).mean() == reference(case)["P(lambda1<0.1)"]
    return found


@pytest.mark.parametrize("case", OVER_TIME)
def test_the_sampled_cases(case):
    model = case_model(case)
    fit = rb.fit(model, seed=1)
    assert fit.converged
    found = {f"{name}.{k}": v for name, each in fit.parameters.items() for k, v in each.items()}
    for name, draws in derived(case, model, fit.draws).items():
        numbers = (draws.mean(), draws.std(), *np.quantile(draws, [0.025, 0.975]))
        found |= {
            f"{name}.{k}": v for k, v in zip(("mean", "sd", "q025", "q975"), numbers, strict=True)
        }
    answers = {
        k: a for k, a in reference(case).items() if k.endswith((".mean", ".sd", ".q025", ".q975"))
    }
    assert len(answers) >= 8
    assert {key: found[key] for key in answers} == answers


@pytest.mark.parametrize("case", TEST_POINTS)
def test_the_likelihood_at_the_test_point_with_uncertain_and_with_fixed_numbers(case):
    answer = reference(case)["log likelihood at test point"]
    assert log_likelihood(case_model(case), **TEST_POINTS[case]) == answer
    assert log_likelihood(at_test_point(case)) == answer


def test_each_record_of_the_gate_and_of_the_shared_component():
    gate = rb.add_node(rb.Model(), "X1", rb.Timed("exponential", rate=0.01))
    gate = rb.add_node(gate, "X2", rb.Timed("weibull", shape=1.5, scale=120))
    table = rb.Table([[1 - q, q] for q in (0.02, 0.5, 0.3, 0.9)])
    gate = rb.add_node(gate, "S", table, parents=["X1", "X2"])
    for case, model in (
        ("gate-lifetime", gate),
        ("shared-component", at_test_point("shared-component")),
    ):
        answers = {key: a for key, a in reference(case).items() if key.startswith("L: ")}
        assert len(answers) >= 12
        for key, answer in answers.items():
            if answer.expected:
                found = math.exp(log_likelihood(with_units(model, unit_of(key))))
                assert found == close_to(answer.expected, 1e-8), key
            else:
                with pytest.raises(rb.ImpossibleDataError, match=r"row 1 .* S failed at 60, X1"):
                    rb.fit(with_units(model, unit_of(key)))


def test_the_curves_at_the_test_points():
    answers, life = (
        reference("missile"),
        rb.Inference(at_test_point("missile"), prior=True).survival("S0"),
    )
    assert life.reliability(50).item() == answers["R_S0(50) at test point"]
    assert life.hazard(50).item() == answers["hazard of S0 at 50 at test point"]
    shared = rb.Inference(at_test_point("shared-component"), prior=True).query(at=100)
    assert shared.beliefs["S"]["Working"] == reference("shared-component")["R_S(100) at test point"]


def test_water_time():
    inference = rb.Inference(rb.load("example:water-time"))
    for key, answer in reference("water-time").items():
        asked, _, given = key[2:-1].replace("=", " ").partition("|")
        (node, state), evidence = (
            asked.split(),
            dict(map(str.split, filter(None, given.split(",")))),
        )
        steps = (inference.query(evidence, at=336 * k) for k in range(1, 26))
        assert [each.beliefs[node][state] for each in steps] == answer, key


def test_the_conjugate_subset_is_exact():
    answers = reference("censored-exponential")
    rate = rb.uncertain("gamma", 1, 100)
    model = one_part(rb.Timed("exponential", rate=rate), [*EXACT_TIMES, *SURVIVED])
    found = rb.fit(model).parameters["X.rate"]
    assert found["ess"] is None
    shape = (found["mean"] / found["sd"]) ** 2
    assert [shape, shape / found["mean"]] == answers["conjugate subset (shape, rate)"]
    beliefs = rb.Inference(model, at=100).query().beliefs
    assert beliefs["X"]["Working"] == answers["conjugate subset mean of R_100"]


@pytest.mark.parametrize(("pool", "word"), [("linear", "linear"), ("logarithmic", "log")])
def test_pool_gamma(pool, word):
    answers = reference("pool-gamma")
    rate = rb.pooled([rb.uncertain("gamma", 6, 5 / mu) for mu in (0.03, 0.02)], pool=pool)
    for stage, times in (("prior", ()), ("posterior", [31.16] * 10)):
        model = one_part(rb.Timed("exponential", rate=rate), times)
        found = rb.fit(model).parameters["X.rate"]
        numbers = [found[key] for key in ("mean", "sd", "q025", "q975")]
        assert numbers == answers[f"{word} {stage} (mean, sd, q025, q975)"]
    if pool == "linear":
        (after,) = Fitter().fit_model(model).reals.parameters.values()
        assert after.weights == answers["linear posterior weights"]
    else:
        assert list(rate.marginal.given) == answers["log prior (shape, rate)"]
