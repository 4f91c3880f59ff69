"""Changing the form of a timed part, and what becomes of its shared parameters."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

import reliabn_gui as rb
from reliabn_gui.model.definitions.reforming import reformed
from reliabn_gui.model.definitions.timed import Timed
from reliabn_gui.model.edits import fragments, priors
from reliabn_gui.model.edits.parameters import Spot, put
from reliabn_gui.model.edits.time import set_time_unit
from reliabn_gui.model.life.forms import FORMS, form_of
from reliabn_gui.model.life.parameter import Judgement, Law, Parameter
from reliabn_gui.model.priors.prior import Answer, Opinion, Prior

TIMES = np.array([3.0, 800.0, 20_000.0])
EXACT = [
    (one, other)
    for one, other in itertools.permutations(FORMS[:12], 2)
    if one.law == other.law or (one.law == "exponential" and "scale" in other.keys)
]


def curve_at(part, level=0.5):
    values = (
        v.marginal.quantile(level) if isinstance(v, Parameter) else v for v in part.values.values()
    )
    with np.errstate(all="ignore"):
        return part.curve(values).log_failed(TIMES)


@pytest.mark.parametrize(("one", "other"), EXACT, ids=lambda form: form.title)
def test_an_equivalent_form_keeps_the_curve_and_its_doubt(one, other):
    fixed = Timed(one.law, **{slot.key: slot.default * 1.3 for slot in one.slots})
    (key,) = set(one.keys) - set(other.keys)
    family = ("normal", 9, 0.5) if key == "mu" else ("lognormal", fixed.values[key], 3)
    for part in (fixed, fixed.with_values({key: rb.uncertain(*family)})):
        changed, lost = reformed(part, other)
        assert not lost
        assert changed.unassessed == ({"shape"} if one.law != other.law else set())
        before, after = (np.sort([curve_at(p, q) for q in (0.1, 0.9)], 0) for p in (part, changed))
        assert after == pytest.approx(before, rel=1e-9)


def test_what_has_no_exact_counterpart_is_named_and_flagged():
    by_mttf, by_b10 = form_of("exponential", ["mttf"]), form_of("weibull", ["shape", "b10"])
    changed, lost = reformed(Timed("exponential", rate=rb.uncertain("gamma", 2, 9)), by_mttf)
    assert (changed, lost) == (Timed.of_form(by_mttf), ["the prior of the failure rate"])
    shape = rb.uncertain("uniform", 1, 3, name="Shape")
    changed, lost = reformed(Timed("weibull", shape=shape, scale=9), by_b10)
    assert (changed.values["shape"], changed.unassessed) == (shape, {"b10"})
    assert lost == ["the characteristic life"]
    shared = Timed("exponential", rate=rb.uncertain("lognormal", 2, 9, name="Rate"))
    assert reformed(shared, by_mttf).lost == ["the sharing of the failure rate as Rate"]
    gamma = form_of("gamma", ["shape", "scale"])
    assert reformed(Timed("weibull", shape=2, scale=9), gamma).part.unassessed == {"shape", "scale"}


def family():
    answered = Judgement(Law("lognormal", (1e-4, 3)), Answer("lognormal", {"median": "1e-4"}))
    member = rb.uncertain("lognormal", Parameter((answered,), name="Median"), 2)
    model = rb.add_node(rb.Model(), "A", Timed("exponential", rate=member))
    return rb.add_node(model, "B", Timed("exponential", rate=member))


def pasted(into, source):
    return fragments.insert(into, fragments.extract(source, ["A"], [], resolve=None), 0, 0)[0]


def test_a_pasted_part_stays_in_its_family_whatever_its_unit():
    model = family()
    for source in (model, set_time_unit(model, "years")):
        after = pasted(model, source)
        assert after.nodes.life_parameters == model.nodes.life_parameters
        assert after.nodes.timed["A 2"] == model.nodes.timed["A"]
    alone = pasted(set_time_unit(rb.Model(), "years"), model)
    assert alone.nodes.life_parameters["Median"].laws[0].arguments == pytest.approx((0.876, 3))


def test_a_namesake_with_other_numbers_or_another_dimension_is_kept_apart():
    median = family().nodes.life_parameters["Median"]
    other = put(
        family(), Spot("B", "rate", path=("median",)), rb.uncertain("gamma", 1, 9, name="Median")
    )
    assert other.nodes.timed["A"] == other.nodes.timed["B"] != family().nodes.timed["A"]
    for model in (other, rb.add_node(rb.Model(), "A", Timed("exponential", mttf=median))):
        after = pasted(model, family())
        assert after.nodes.timed["A"] == model.nodes.timed["A"]
        assert after.nodes.life_parameters["Median 2"] == replace(median, name="Median 2")


def test_a_part_is_not_pasted_between_units_that_do_not_convert():
    cycles = set_time_unit(family(), "cycles", convert=False)
    with pytest.raises(rb.ModelError, match="in cycles and this model in hours"):
        pasted(family(), cycles)
    assert "A 2" in pasted(cycles, cycles).nodes


def test_means_are_taken_from_the_inside_out():
    spread = sum((math.log(factor) / 1.6448536) ** 2 / 2 for factor in (2, 3))
    rate = priors.at_untruncated_means(family()).nodes.timed["A"].values["rate"]
    assert rate == pytest.approx(1e-4 * math.exp(spread))
    with pytest.raises(rb.ModelError, match="has no mean"):
        priors.at_untruncated_means(put(family(), Spot("A", "rate"), rb.uncertain("gamma", 0.5, 0)))


def test_calibrated_weights_reach_parameters_and_system_priors():
    experts = ("Design", "Field")
    judgements = tuple(Judgement(Law("gamma", (2, 9)), expert=each) for each in experts)
    model = put(family(), Spot("A", "rate"), Parameter(judgements, weighting="calibrated"))
    model = rb.add_system_prior(model, "B", "Failed", rb.Beta(1, 9), age=5, name="Top")
    prior = Prior(tuple(Opinion(rb.Beta(1, 9), expert=e) for e in experts), weighting="calibrated")
    melding = model.data["Top"]
    model = replace(
        model, data={"Top": replace(melding, claim=replace(melding.claim, prior=prior))}
    )
    model = priors.reweight(model, {"Design": 0.75, "Field": 0.25})
    assert model.nodes.timed["A"].values["rate"].weights == [0.75, 0.25]
    assert model.data["Top"].claim.prior.weights == [0.75, 0.25]
