"""Learning the tables of a dynamic network from the histories of units."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import reliabn_gui as rb
from reliabn_gui.engine.learning.atoms import Atoms
from reliabn_gui.engine.learning.fitting import Fitter
from reliabn_gui.engine.learning.likelihood import Likelihood
from reliabn_gui.model.edits.priors import at_untruncated_means
from tests.support import close_to, reference
from tests.support.slices import DAMAGE, damage_index, flat_damage_chain, random_dynamic


def damage_learning():
    histories = ("0001123", "00000012", "0112223", "00013")
    seen = [[{"D": DAMAGE[int(digit)]} for digit in each] for each in histories]
    return rb.add_histories(flat_damage_chain(), seen)


@pytest.mark.parametrize(
    "load", [damage_learning, lambda: rb.load("example:damage-learning")], ids="ab"
)
def test_damage_learning(load):
    model, answers = load(), reference("damage-learning", sampled=True)
    posterior = Fitter().fit_model(model)
    assert not posterior.sampled
    for row in range(3):
        assert list(posterior.distribution(row).counts) == answers[f"Dirichlet row {row}"]
    name = "posterior mean of P(D5=3|D0=0)"
    assert rb.Inference(model).query(nodes=["D@5"]).beliefs["D@5"]["failed"] == answers[name]
    at_means = at_untruncated_means(rb.Model(nodes=posterior.nodes))
    found = rb.Inference(at_means).query().beliefs["D@5"]["failed"]
    assert found == answers["same with posterior-mean table (not the answer)"]
    exact = rb.Inference(rb.unroll(rb.set_slices(model, 8))).query().beliefs["D@5"]["failed"]
    assert exact == reference("damage-learning")[name]


@pytest.mark.parametrize("seed", range(30))
def test_the_likelihood_is_that_of_the_unrolled_network(seed):
    rng = np.random.default_rng(seed)
    model = random_dynamic(rng, slices=10, size=4)
    plain, histories, expected = rb.unroll(model), [], 0.0
    shares = dict(zip(model.nodes, rng.choice([0, 0.5, 0.9, 1, 1], 4), strict=True))
    for record in rb.simulate(plain, 8, seed=seed):
        history, findings, end = {}, {}, rng.integers(10)
        for key, state in record.items():
            node, number = model.locate(key)
            if (number or 0) <= end and rng.random() < shares[node.name]:
                findings[key] = rb.Forced(state) if rng.random() < 0.05 else state
                history.setdefault(number or 0, {})[node.name] = findings[key]
        histories.append(history)
        expected += rb.Inference(plain).query(findings).log_p_evidence
    model = rb.add_histories(model, histories)
    found = Likelihood(Atoms(model.nodes), model.included_data).constant
    assert found == pytest.approx(expected, abs=1e-9)


def test_gaps_and_a_hidden_state_against_quadrature():
    model = rb.add_damage_index(rb.Model(), "A", states=["Working", "Failed"])
    model = rb.set_prior(model, "A", rb.Beta(1, 3), row=1, name="p")
    model = rb.add_node(model, "Y", rb.Table([[0.9, 0.1], [0.2, 0.8]]), parents=["A"])
    signals = ["0010000111", "001", "0000000000001", "01111"]
    hidden = [[{"Y": ("Working", "Failed")[int(each)]} for each in own] for own in signals]
    gaps = [
        {
            4: {"A": "Working"},
            7: {"A": "Failed"},
            8: {"A": rb.Forced("Working")},
            11: {"A": "Working"},
        }
    ]

    def density(p):
        total = stats.beta(1, 3).pdf(p) * (1 - p) ** 7 * (1 - (1 - p) ** 3)
        for own in signals:
            chances = np.array([1.0, 0])
            for k, each in enumerate(own):
                chances = chances @ [[1 - p, p], [0, 1]] if k else chances
                chances = chances * ([0.1, 0.8] if each == "1" else [0.9, 0.2])
            total *= chances.sum()
        return total

    mass, first, second = (
        integrate.quad(lambda p, n=n: p**n * density(p), 0, 1, epsabs=0)[0] for n in range(3)
    )
    model = rb.add_histories(model, hidden + gaps)
    draws = rb.fit(model).draws["p"]
    assert draws.mean() == close_to(first / mass, 0.025)
    assert draws.std() == close_to(math.sqrt(second / mass - (first / mass) ** 2), 0.05)
    lasts = rb.Inference(model).query(nodes=["A@2"]).beliefs["A@2"]["Working"]
    assert lasts == close_to(1 - 2 * first / mass + second / mass, 0.01)


def test_an_improvement_needs_a_repair():
    history = [{"D": "minor"}, {"D": "major"}, {"D": "none"}]
    with pytest.raises(rb.ImpossibleDataError, match=r"row 3.*history of U7 up to slice 2"):
        rb.fit(rb.add_histories(damage_index(), {"U7": history}))


def test_plain_data_teach_only_what_is_alike_in_all_slices():
    model = rb.set_sample_size(damage_index(), 10, ["Y"])
    tested = rb.add_tests(model, "Y", {"quiet": 10}, given={"D": "none"})
    result = rb.Inference(tested).query({"D@3": "none"}, nodes=["Y@3"])
    assert result.beliefs["Y@3"]["quiet"] == close_to(0.95, 1e-3)
    with pytest.raises(rb.ImpossibleDataError, match="through D, so it must be entered as hist"):
        rb.fit(rb.add_tests(model, "Y", {"quiet": 10}))
