"""A shared parameter means the same everywhere, and edits neither make nor hide uncertainty."""

import numpy as np
import pytest
from scipy import stats

import reliabn_gui as rb
from reliabn_gui.model.edits import fragments, priors, states
from reliabn_gui.model.priors.cause_shares import CauseShares
from reliabn_gui.model.priors.prior import Opinion, Prior
from tests.model.test_priors import marginal
from tests.support import close_to
from tests.support.networks import beliefs, part, parts_under


def pumps():
    model = rb.set_prior(parts_under(rb.Gate("and"), [0.5] * 2), "X0", rb.Beta(1, 99), name="Pump")
    return rb.set_prior(model, "X1", "Pump")


def failing(model, *names):
    return [beliefs(model)[name]["Failed"] for name in names]


def test_a_parameter_about_working_is_about_working_in_every_use():
    model = parts_under(rb.Gate("and"), [0.5] * 2)
    model = rb.set_prior(model, "X0", rb.Beta(99, 1), state="Working", name="Pump")
    model = rb.set_prior(model, "X1", "Pump")
    assert failing(model, "X0", "X1", "Top") == close_to([0.01, 0.01, 2 / 100 / 101])


def test_other_uses_follow_a_change_of_the_state_asked_about():
    model = rb.set_prior(pumps(), "X0", rb.Beta(199, 1), state="Working", name="Pump")
    assert failing(model, "X0", "X1") == close_to([0.005, 0.005])


def test_one_use_can_be_about_the_opposite_state_on_request():
    model = rb.set_prior(pumps(), "X1", "Pump", state="Working")
    assert failing(model, "X0", "X1") == close_to([0.01, 0.99])
    model = rb.set_prior(model, "X0", rb.Beta(1, 9), name="Pump")
    assert failing(model, "X0", "X1") == close_to([0.1, 0.9])


def test_a_shared_dirichlet_goes_by_names_then_by_failure_marks():
    model = rb.add_node(rb.Model(), "A", states=["Working", "Worn", "Failed"])
    model = rb.set_prior(model, "A", rb.Dirichlet([90, 9, 1]), name="p")
    model = states.reorder_states(model, "A", ["Failed", "Worn", "Working"])
    model = rb.add_node(model, "B", states=["Worn", "Failed", "Working"])
    model = rb.add_node(model, "C", states=["Broken", "Worn", "New"], failure_states=["Broken"])
    model = rb.set_prior(rb.set_prior(model, "B", "p"), "C", "p")
    assert list(beliefs(model)["B"].values()) == close_to([0.09, 0.01, 0.9])
    assert list(beliefs(model)["C"].values()) == close_to([0.01, 0.09, 0.9])
    model = rb.set_prior(model, "B", rb.Dirichlet([3, 2, 5]), name="p")
    assert list(beliefs(model)["A"].values()) == close_to([0.2, 0.3, 0.5])


def test_of_two_states_the_failures_pair_up():
    model = rb.add_node(rb.Model(), "Leak", states=["yes", "no"], failure_states=["yes"])
    model = rb.add_node(model, "Tight", states=["yes", "no"], failure_states=["no"])
    model = rb.set_prior(rb.set_prior(model, "Leak", rb.Beta(1, 9), name="p"), "Tight", "p")
    assert beliefs(model)["Tight"]["no"] == close_to(0.1)


def test_a_pasted_parameter_about_the_other_state_stays_apart():
    turned = rb.set_prior(pumps(), "X0", rb.Beta(1, 99), state="Working", name="Pump")
    assert fragments.kept_apart(turned, pumps()) == {"Pump": "Pump 2"}


def test_adding_and_removing_an_arc_keeps_the_sample_size():
    model = rb.add_node(part(rb.Model(), "A", 0.1), "B", states=["x", "y", "z"])
    model = rb.set_sample_size(model, 100, ["A"])
    again = rb.remove_arc(rb.add_arc(model, "B", "A"), "B", "A")
    assert marginal(again, "A", 0, 1).worth == close_to(100)


def from_shares(shares, parents):
    rows = range(len(shares.counts))
    components = 2 * np.array(rows)[:, None] + priors.about_column(1)
    model = parts_under(None, parents)
    return priors.assign_prior(model, "Top", rows, Prior((Opinion(shares),)), components)


def test_averaged_cause_shares_vary_against_each_other():
    model = from_shares(CauseShares((11, 31, 5, 8), (0.05, 0.5, 0.3, 0.9)), [0.2, 0.3])
    covariance = stats.dirichlet([11, 31, 5, 8]).cov()
    weights = np.array([0.7 * 0.05, 0.3 * 0.5, 0, 0])
    found = marginal(rb.remove_arc(model, "X1", "Top"), "Top", 0, 1)
    assert found.variance == close_to(weights @ covariance @ weights)


@pytest.mark.parametrize(("counts", "scales"), [((11, 31), (0.05, 0.2)), ((40, 10), (0.05, 0.2))])
def test_cause_shares_averaged_by_their_own_occurrence_are_exact(counts, scales):
    model = rb.remove_arc(from_shares(CauseShares(counts, scales), [0.2]), "X0", "Top")
    assert failing(model, "Top") == close_to([0.04])
    assert marginal(model, "Top", 0, 1) is None


def test_a_prior_too_narrow_for_a_variance_is_worth_any_number_of_tests():
    assert rb.Beta(1, 1, 0, 1e-300).worth == np.inf
