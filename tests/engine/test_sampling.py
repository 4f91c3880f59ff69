"""Sampled beliefs lie within their standard errors of exact ones, or say that they may not."""

import json
import math

import numpy as np
import pytest

import reliabn_gui as rb
from reliabn_gui.cli.main import main
from tests.support import close_to
from tests.support.networks import random_case, random_evidence

pytestmark = pytest.mark.filterwarnings("ignore::reliabn_gui.AccuracyWarning")


def scores(model, evidence, samples=20_000, seed=0):
    """Each miss in standard errors, for the beliefs that the samples can resolve."""
    exact = rb.Inference(model).query(evidence)
    found = rb.Inference(model, samples=samples, seed=seed).query(evidence)
    misses = [
        (found.beliefs[name][state] - p) / (found.standard_errors[name][state] + 1e-9)
        for name, own in exact.beliefs.items()
        for state, p in own.items()
        if 0.01 < p < 0.99 or p in (0, 1)
    ]
    return np.array(misses), found.log_p_evidence - exact.log_p_evidence


def sensors(count, cause=None):
    """Three causes behind noisy sensors that seldom ring."""
    model, rng = rb.Model(), np.random.default_rng(1)
    for name in "ABC":
        model = rb.add_node(model, name, cause or rb.Table([0.999, 0.001]))
    for number in range(count):
        gate = rb.NoisyOr(rng.uniform(0.01, 0.3, 3), 0.02)
        model = rb.add_node(model, f"S{number}", gate, parents=list("ABC"))
    return model


def test_random_networks_with_all_kinds_of_finding():
    misses = []
    for seed in range(40):
        rng = np.random.default_rng(seed)
        model = random_case(rng).model
        evidence = random_evidence(rng, model)[0]
        try:
            own, log_ratio = scores(model, evidence, seed=seed)
        except rb.ImpossibleEvidenceError:
            with pytest.raises(rb.TooLargeError, match="It is impossible, or needs more"):
                rb.Inference(model, samples=1000).query(evidence)
        else:
            misses += own.tolist()
            assert abs(log_ratio) < 0.25
    scattered = np.array([each for each in misses if abs(each) > 1e-4])
    assert np.abs(misses).max() < 4.5
    assert 0.75 < scattered.std() < 1.25


def test_unlikely_evidence_takes_gibbs_sampling():
    model, evidence = sensors(33), {f"S{n}": "Failed" for n in range(30)}
    with pytest.warns(rb.AccuracyWarning, match="APPROXIMATE, by Gibbs sampling"):
        rb.Inference(model, samples=20_000).query(evidence)
    misses = np.concatenate([scores(model, evidence, seed=seed)[0] for seed in range(3)])
    assert np.abs(misses).max() < 4
    assert 0.5 < misses[np.abs(misses) > 1e-4].std() < 1.5


def test_chains_that_are_trapped_or_stuck_are_not_believed():
    model = rb.add_node(sensors(0), "Top", rb.Gate("or"), parents=list("ABC"))
    with pytest.warns(rb.AccuracyWarning, match="far off.*zeros in the table of Top"):
        rb.Inference(model, samples=1000).query({"Top": "Failed"})
    model = rb.add_node(rb.Model(), "A", rb.Table([1 - 1e-3, 1e-3]))
    copy = rb.Table([[1 - 1e-9, 1e-9], [1e-9, 1 - 1e-9]])
    model = rb.add_node(model, "B", copy, parents=["A"])
    model = rb.add_node(model, "C", rb.Table([[1 - 1e-4, 1e-4], [0.1, 0.9]]), parents=["B"])
    for seed in range(3):
        with pytest.warns(rb.AccuracyWarning, match="did not mix"):
            rb.Inference(model, samples=1000, seed=seed).query({"C": "Failed"})


def test_shared_and_fitted_parameters_are_averaged_over():
    model = rb.set_prior(sensors(0), "A", rb.Beta(1, 4), name="p")
    model = rb.add_node(rb.set_prior(model, "B", "p"), "Both", rb.Gate("and"), parents=["A", "B"])
    result = rb.Inference(model, samples=100_000).query()
    assert result.beliefs["Both"]["Failed"] == close_to(2 / 30, 0.04)
    with pytest.raises(rb.ModelError, match="no credible intervals"):
        _ = result.intervals
    assert np.abs(scores(rb.load("example:multilevel-1"), {"S": "Failed"})[0]).max() < 4


def test_the_command_offers_it_beyond_the_limit(tmp_path, capsys):
    rb.save(sensors(3), path := tmp_path / "m.rbn")
    words = ["query", str(path), "--memory-limit", "1e-6", "--json", "-e", "A=Failed"]
    assert main(words) == 2
    assert "--sample gives approximate beliefs" in capsys.readouterr().err
    assert main([*words, "--sample", "5000"]) == 0
    out, err = capsys.readouterr()
    found = json.loads(out)
    assert "APPROXIMATE" in err
    assert found["approximate"]["effective_samples"] == 5000
    assert found["log_p_evidence"] == close_to(math.log(0.001))
    assert found["standard_errors"]["S0"]["Failed"] > 0


@pytest.mark.parametrize("spare", [0, 40])
def test_causes_too_rare_to_be_drawn_still_explain_the_evidence(spare):
    model, causes = rb.Model(), [f"C{n}" for n in range(2 + spare)]
    for name in causes:
        model = rb.add_node(model, name, rb.Table([1 - 1e-8, 1e-8]))
    model = rb.add_node(model, "Any", rb.Gate("or"), parents=causes)
    model = rb.add_node(model, "Alarm", rb.Table([[1 - 1e-7, 1e-7], [0.01, 0.99]]), parents=["Any"])
    misses, log_ratio = scores(model, {"Alarm": "Failed"})
    assert np.abs(misses).max() < 4
    assert abs(log_ratio) < 0.08


def test_the_probability_of_evidence_that_needs_several_rare_causes():
    model, evidence = sensors(30), {f"S{n}": "Failed" for n in range(30)}
    assert abs(scores(model, evidence)[1]) < 0.3


def test_more_samples_do_not_lessen_the_error_of_a_fit():
    model = rb.load("example:multilevel-1")
    few, many = (rb.Inference(model, samples=n).query().standard_errors for n in (20_000, 320_000))
    assert many["C1"]["Failed"] > 0.7 * few["C1"]["Failed"]
