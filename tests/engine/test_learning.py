"""Posteriors against the published cases, closed forms and quadrature."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

import reliabn_gui as rb
from reliabn_gui.engine.cancel import Cancelled
from reliabn_gui.engine.learning import sampling
from reliabn_gui.engine.learning.fitting import Fitter
from reliabn_gui.engine.solver import Solver
from reliabn_gui.model.edits.data import start_from
from reliabn_gui.model.edits.nodes import set_label
from reliabn_gui.model.edits.priors import assign_prior
from reliabn_gui.model.priors.cause_shares import CauseShares
from reliabn_gui.model.priors.prior import Opinion, Prior
from tests.benchmarks import calibration
from tests.support import close_to, reference
from tests.support.cases import SAMPLED, case_model
from tests.support.networks import beliefs, lamp, parts_under


def tested(prior, failures, trials, **options):
    model = rb.set_prior(rb.add_node(rb.Model(), "X"), "X", prior, name="p", **options)
    return rb.add_tests(model, "X", {"Failed": failures}, trials=trials)


tested.__test__ = False


def summary(model, *keys):
    return [rb.fit(model).parameters["p"][key] for key in keys]


def system(logic, count, prior, failures, trials, name=""):
    model = parts_under(rb.Gate(logic), [0.1] * count)
    for number in range(count):
        model = rb.set_prior(model, f"X{number}", prior, name=name or f"p{number}")
    return rb.add_tests(model, "Top", {"Failed": failures}, trials=trials)


@pytest.fixture(params=["as it chooses", "hamiltonian"])
def method(request, monkeypatch):
    if request.param == "hamiltonian":
        monkeypatch.setattr(sampling, "_GOOD_ENOUGH", 2)


def system_probability(d):
    """pS or pSys, from the draws by the formulas of the sources."""
    if "p00" in d:
        first, second, rows = d["p1"], d["p2"], [d[f"p{i}{j}"] for i in "10" for j in "10"]
    else:
        known = zip(("tau1", "tau2", "tau3", "tau4"), (0.95, 0.7, 0.4, 0.1), strict=True)
        first, second, rows = d["p1"], d["p2"], [d.get(name, value) for name, value in known]
    chances = (a * b for a in (first, 1 - first) for b in (second, 1 - second))
    return sum(row * chance for row, chance in zip(rows, chances, strict=True))


@pytest.mark.usefixtures("method")
@pytest.mark.parametrize("case", SAMPLED)
def test_the_sampled_cases(case):
    fit = rb.fit(case_model(case), seed=1)
    assert fit.converged
    found = {name: dict(each) for name, each in fit.parameters.items()}
    if "p1" in found:
        draws = system_probability(fit.draws)
        numbers = (draws.mean(), draws.std(), *np.quantile(draws, [0.025, 0.975]))
        found["pS"] = found["pSys"] = dict(
            zip(("mean", "sd", "q025", "q975"), numbers, strict=True)
        )
    answers = {key: answer for key, answer in reference(case).items() if "." in key}
    assert len(answers) >= 12
    assert {key: found[key.split(".")[0]][key.split(".")[1]] for key in answers} == answers


def test_bars_and_whiskers_follow_the_posterior_unless_the_data_are_left_out():
    model, answers = rb.load("example:multilevel-3"), reference("multilevel-3")
    result = rb.Inference(model, level=0.95).query()
    assert result.beliefs["S"]["Working"] == answers["pS.mean"]
    assert list(result.intervals["S"]["Working"]) == [answers["pS.q025"], answers["pS.q975"]]
    assert rb.Inference(model, prior=True).query().beliefs["S"]["Working"] == close_to(0.5)


def test_evidence_on_a_sampled_posterior_matches_quadrature():
    p1, p2 = np.meshgrid(*[(np.arange(600) + 0.5) / 600] * 2)
    c1_down = (1 - p1) * (0.6 * p2 + 0.9 * (1 - p2))
    down = c1_down + p1 * (0.05 * p2 + 0.3 * (1 - p2))
    weights = p1**11 * (1 - p1) ** 3 * p2**37 * (1 - p2) ** 4 * (1 - down) ** 8 * down**3
    result = rb.Inference(rb.load("example:multilevel-1")).query({"S": "Failed"})
    assert result.beliefs["C1"]["Failed"] == close_to(
        (weights * c1_down).sum() / (weights * down).sum(), 0.01
    )
    assert math.exp(result.log_p_evidence) == close_to((weights * down).sum() / weights.sum(), 0.01)


def test_sequential_records_in_any_order_and_batches():
    blank = rb.load("example:four-node")
    blank = start_from(blank, blank.nodes, "uniform")
    texts = ["TTTT", "TTTT", "TTFT", "TTTF", "FFFT", "TFTT", "TTTT", "FTFT", "TTTF", "TTTT"]
    records, answers = [dict(zip("ABCD", t, strict=True)) for t in texts], reference("sequential")
    in_batches = rb.add_records(rb.add_records(blank, records[:2:-1]), records[:3])
    for model in (rb.add_records(blank, records), in_batches):
        posterior = Fitter().fit_model(model)
        assert not posterior.sampled
        for quantity in posterior.quantities.values():
            beta = posterior.exact(quantity.atom)
            name = quantity.name[2:-1].replace(" ", "").replace("=T", "", 1)
            assert [beta.a, beta.b] == answers[f"{name} (a, b)"]
        assert beliefs(model)["A"]["T"] == answers["mean of P(A=T)"]


def test_car_starter():
    model, answers = rb.load("example:car-starter"), reference("car-starter")
    found, causes = beliefs(model), beliefs(model, {"A0": "T"})
    assert found["A0"]["T"] == answers["posterior mean of P(A0=T)"]
    assert found["A3"]["T"] == answers["posterior mean of P(A3=T)"]
    assert [causes[name]["T"] for name in ("A1", "A2", "A4", "A5", "A6")] == answers[
        "P(A1,A2,A4,A5,A6=T|A0=T), each, at posterior-mean tables"
    ]
    draws = Solver(Fitter().fit_model(model).nodes).drawn({}, model.settings)["A0"]["T"]
    assert draws.std() == reference("car-starter", sampled=True)["posterior sd of P(A0=T)"]


@pytest.mark.parametrize(("name", "shapes"), [("uniform", (1, 1)), ("Beta(2,3)", (2, 3))])
def test_a_bounded_beta_is_not_taken_for_conjugate(name, shapes):
    model = tested(rb.Beta(*shapes, 0.1, 0.4), 7, 20)
    assert summary(model, "mean", "sd") == reference("bounded-beta")[f"{name} posterior (mean, sd)"]


def test_two_question_priors_take_counts():
    answers = reference("two-question")
    priors = map(rb.Beta, answers["prior a"].expected, answers["prior b"].expected)
    models = list(map(tested, priors, (1, 4, 0, 3), (120, 10, 0, 3)))
    for key in ("mean", "sd"):
        assert [summary(model, key)[0] for model in models] == answers[f"posterior {key}"]


def test_data_reweigh_the_experts_of_a_linear_pool():
    answers, keys = reference("pool-beta"), ("mean", "sd", "q025", "q975")
    experts = [rb.Beta(2, 18), rb.Beta(6, 14), rb.Beta(1, 39)]
    model = tested(experts, 3, 20, weights=[0.5, 0.3, 0.2])
    assert summary(model, *keys) == answers["linear posterior (mean, sd, q025, q975)"]
    weights = Fitter().fit_model(model).distribution(0).weights
    assert list(weights) == answers["linear posterior weights"]
    logarithmic = replace(model.nodes.parameters["p"], pool="logarithmic")
    model = assign_prior(model, "X", [0], logarithmic, np.arange(2))
    assert summary(model, *keys) == answers["log posterior (mean, sd, q025, q975)"]


def test_b16_a_state_absent_from_the_data_remains():
    model = rb.add_node(rb.Model(), "Relay", states=["ok", "failed"])
    model = rb.add_node(model, "Lamp", parents=["Relay"])
    model = start_from(model, model.nodes, "jeffreys")
    model = rb.add_records(model, [{"Relay": "ok", "Lamp": "Working"}] * 20)
    result = rb.Inference(model).query()
    assert result.beliefs["Relay"]["failed"] == close_to(0.0238095, 1e-5)
    posterior = Fitter().fit_model(model)
    relay, _, unseen = (posterior.exact(q.atom) for q in posterior.quantities.values())
    assert relay.interval(0.9) == close_to((9.70778e-5, 0.0904764), 1e-5)
    assert unseen == rb.Beta(0.5, 0.5)


@pytest.mark.parametrize(
    ("median", "factor", "failures", "trials"),
    [(1e-3, 10, 2, 500), (1e-6, 3, 0, 10), (1e-7, 2, 400, 1000), (0.2, 5, 10**6, 10**9)],
)
def test_a_lognormal_is_updated_by_quadrature_however_far_off_the_data(
    median, factor, failures, trials
):
    logs = np.linspace(-30, 0, 3_000_001)[:-1]
    sigma = math.log(factor) / stats.norm.ppf(0.95)
    weights = stats.norm(math.log(median), sigma).logpdf(logs)
    weights += failures * logs + (trials - failures) * np.log(-np.expm1(logs))
    weights = np.exp(weights - weights.max())
    ends = np.exp(np.interp([0.025, 0.975], weights.cumsum() / weights.sum(), logs))
    expected = [np.average(np.exp(logs), weights=weights), *ends]
    model = tested(rb.Lognormal(median, factor), failures, trials)
    assert summary(model, "mean", "q025", "q975") == close_to(expected, 1e-4)


def test_tests_of_one_part_teach_all_that_share_its_parameter():
    model = replace(system("and", 2, rb.Beta(1, 99), 0, 0, name="p"), data={})
    model = rb.add_tests(model, "X0", {"Failed": 2}, trials=100)
    assert beliefs(model)["Top"]["Failed"] == close_to(3 * 4 / (200 * 201))


@pytest.mark.usefixtures("method")
def test_rare_events_keep_their_tails_after_a_sampled_fit():
    """Plain averaging over the draws gives a fraction of these."""
    prior, sigma = rb.Lognormal(1e-4, 10), math.log(10) / stats.norm.ppf(0.95)
    apart = beliefs(system("and", 3, prior, 0, 50))["Top"]["Failed"]
    assert apart == close_to((1e-4 * math.exp(sigma**2 / 2)) ** 3, 0.08)
    scores = np.linspace(-8, math.log(1e4) / sigma, 20_001)
    cubes = (1e-4 * np.exp(sigma * scores)) ** 3
    expected = np.average(cubes, weights=stats.norm.pdf(scores) * (1 - cubes) ** 50)
    shared = beliefs(system("and", 3, prior, 0, 50, name="p"))["Top"]["Failed"]
    assert shared == close_to(expected, 0.08)


def test_a_shared_exact_parameter_is_averaged_exactly_beside_sampled_ones():
    model = rb.load("example:multilevel-1")
    for name in "AB":
        model = rb.set_prior(rb.add_node(model, name), name, rb.Beta(1, 99), name="q")
    model = rb.add_node(model, "Both", rb.Gate("and"), parents=["A", "B"])
    assert beliefs(model)["Both"]["Failed"] == close_to(2 / (100 * 101))


def test_records_logged_after_a_failure_tell_only_the_shares_of_the_causes():
    model = replace(system("or", 2, rb.Beta(2, 8), 0, 0), data={})
    records = [{"X0": "Failed", "X1": "Working"}] * 9 + [{"X0": "Working"}] * 3
    found = rb.fit(rb.add_records(model, records, logged_if_failed=["Top"])).parameters["p0"]

    def moment(power):
        def weight(p, q):
            prior = p * q * ((1 - p) * (1 - q)) ** 7
            return (
                p**power * prior * (p * (1 - q)) ** 9 * ((1 - p) * q) ** 3 / (p + q - p * q) ** 12
            )

        return integrate.dblquad(weight, 0, 1, 0, 1, epsabs=0, epsrel=1e-5)[0]

    assert found["mean"] == pytest.approx(moment(1) / moment(0), abs=0.06 * found["sd"])


def either(priors, failures, trials):
    model = system("or", len(priors), rb.Beta(1, 1), failures, trials)
    for number, prior in enumerate(priors):
        model = rb.set_prior(model, f"X{number}", prior, name=f"p{number}")
    return model


def lognormal(median, factor):
    return rb.Lognormal(median, factor), stats.lognorm(math.log(factor) / 1.64485, scale=median).pdf


def beta(a, b):
    return rb.Beta(a, b), stats.beta(a, b).pdf


@pytest.mark.usefixtures("method")
@pytest.mark.parametrize(
    ("first", "second", "failures", "trials"),
    [
        (lognormal(1e-3, 3), lognormal(1e-6, 20), 100, 1000),
        (beta(2, 2000), lognormal(1e-6, 10), 35, 1000),
        (
            (
                [rb.Beta(10, 9990)] * 19 + [rb.Beta(200, 800)],
                lambda p: 19 * beta(10, 9990)[1](p) + beta(200, 800)[1](p),
            ),
            beta(1, 99),
            20,
            100,
        ),
    ],
)
def test_the_blame_goes_to_the_right_part_however_far_out_that_lies(
    first, second, failures, trials
):
    p = np.geomspace(1e-12, 0.6, 1500)
    weights = np.outer(first[1](p) * p, second[1](p) * p)
    weights *= stats.binom.pmf(failures, trials, 1 - np.outer(1 - p, 1 - p))
    fit = rb.fit(either([first[0], second[0]], failures, trials))
    assert fit.converged
    for axis, found in enumerate(fit.parameters.values()):
        expected = np.average(p, weights=weights.sum(axis=1 - axis))
        assert found["mean"] == pytest.approx(expected, abs=0.1 * found["sd"])


@pytest.mark.parametrize("count", [4, 12])
def test_identical_parts_share_the_blame_equally(count):
    fit = rb.fit(system("or", count, rb.Lognormal(1e-5, 10), 20, 100))
    assert fit.converged
    blamed = [(draws > 0.01).mean() for draws in fit.draws.values()]
    assert blamed == pytest.approx([1 / count] * count, abs=0.025)


def test_two_subsystems_in_doubt_have_every_combination_of_explanations():
    model = rb.Model()
    for side in "ab":
        names = [f"{side}{number}" for number in range(3)]
        for name in names:
            model = rb.set_prior(rb.add_node(model, name), name, rb.Lognormal(1e-5, 10), name=name)
        model = rb.add_node(model, side, rb.Gate("or"), parents=names)
    model = rb.add_node(model, "Top", rb.Gate("and"), parents=["a", "b"])
    for name, failures in {"a": 20, "b": 20, "Top": 4}.items():
        model = rb.add_tests(model, name, {"Failed": failures}, trials=100)
    blamed = {name: draws > 0.01 for name, draws in rb.fit(model).draws.items()}
    both = [(blamed[f"a{i}"] & blamed[f"b{j}"]).mean() for i in range(3) for j in range(3)]
    assert both == pytest.approx([1 / 9] * 9, abs=0.025)


def test_a_redundant_pair_can_be_to_blame_together():
    """The single part would have to move 13 standard deviations, and the pair 4 each."""
    model = system("and", 2, rb.Lognormal(1e-3, 10), 0, 0)
    model = rb.set_prior(rb.add_node(model, "Single"), "Single", rb.Lognormal(1e-3, 1.8))
    model = rb.add_node(model, "Plant", rb.Gate("or"), parents=["Top", "Single"])
    found = beliefs(rb.add_tests(model, "Plant", {"Failed": 100}, trials=1000))
    assert found["Top"]["Failed"] == close_to(0.096, 0.03)


def test_an_explanation_at_the_far_end_of_a_ridge_is_not_overlooked():
    """The third part is to blame with 0.4%, and no valley parts that from the main hump."""
    priors = [beta(1, 100), beta(1, 100), lognormal(3.4e-5, 10)]
    model = rb.set_definition(
        either([each[0] for each in priors], 6, 20), "Top", rb.Gate("k-of-n", 2)
    )
    p = np.geomspace(1e-8, 0.999, 160)
    a, b, c = np.meshgrid(p, p, p, indexing="ij", sparse=True)
    weights = stats.binom.pmf(6, 20, a * b + a * c + b * c - 2 * a * b * c)
    for (_, density), each in zip(priors, (a, b, c), strict=True):
        weights *= density(each) * each
    expected = np.average(p, weights=weights.sum(axis=(0, 1)))
    assert rb.fit(model).parameters["p2"]["mean"] == close_to(expected, 0.4)


def test_an_explanation_too_light_to_be_drawn_is_told_where_it_matters():
    with pytest.warns(rb.AccuracyWarning, match="further explanation.* X1 may be far off"):
        rb.fit(either([rb.Lognormal(1e-4, 10), rb.Lognormal(1e-6, 18)], 20, 100))


def test_a_thin_curved_ridge_is_sampled_along_its_whole_length():
    """Flat priors, and only their OR known, as q: p then has the density 1 / (1 − p) up to q."""
    fit = rb.fit(system("or", 2, rb.Beta(1, 1), 30_000, 100_000))
    assert fit.converged
    for each in fit.parameters.values():
        assert each["mean"] == pytest.approx(1 + 0.3 / math.log(0.7), abs=0.005)
        assert each["q025"] == close_to(1 - 0.7**0.025, 0.25)


def test_a_pool_with_humps_far_apart_keeps_their_weights():
    low, high = rb.Beta(100, 9900), rb.Beta(500, 500)
    draws = rb.fit(system("or", 2, [low, high], 1, 3)).draws["p0"]
    chances = [1 - (1 - p) * (1 - q) for p, q in itertools.product([0.01, 0.5], repeat=2)]
    weights = [chance * (1 - chance) ** 2 for chance in chances]
    assert (draws > 0.1).mean() == pytest.approx(sum(weights[2:]) / sum(weights), abs=0.03)


def test_a_table_from_failure_records_learns_from_counts_of_a_row():
    prior = Prior((Opinion(CauseShares((4.0, 6.0), (0.2, 0.9))),))
    model = assign_prior(parts_under(None, [0.3]), "Top", [0, 1], prior, np.arange(4).reshape(2, 2))
    model = rb.add_tests(model, "Top", {"Failed": 2}, trials=10, given={"X0": "Failed"})
    share = np.linspace(0, 1, 2001)
    weights = stats.beta(6, 4).pdf(share) * stats.binom(10, 0.9 * share).pmf(2)
    mean = np.average(share, weights=weights)
    found = [each["mean"] for each in rb.fit(model).parameters.values()]
    assert found == close_to([0.2 * (1 - mean), 0.9 * mean], 0.02)


def test_equal_subsystems_get_independent_draws():
    model = rb.Model()
    for side in "ab":
        for name in (f"{side}0", f"{side}1"):
            model = rb.set_prior(rb.add_node(model, name), name, rb.Beta(1, 5), name=name)
        model = rb.add_node(model, side, rb.Gate("or"), parents=[f"{side}0", f"{side}1"])
        model = rb.add_tests(model, side, {"Failed": 20}, trials=60)
    draws = {name: each.ravel() for name, each in rb.fit(model).draws.items()}
    assert abs(np.corrcoef(draws["a0"], draws["b0"])[0, 1]) < 0.05
    assert np.corrcoef(draws["a0"], draws["a1"])[0, 1] < -0.6


def test_a_seed_decides_the_draws_and_an_unrelated_edit_resamples_nothing():
    model = rb.load("example:multilevel-1")
    first, again, other = (rb.fit(model, seed=seed).draws["p1"] for seed in (1, 1, 2))
    assert first.ndim == 2
    assert np.array_equal(first, again)
    assert not np.array_equal(first[:, :100], other[:, :100])
    fitter = Fitter()
    block = fitter.fit_model(model).sampled[0].block
    assert (
        fitter.fit_model(set_label(rb.add_node(model, "New"), "S", "x")).sampled[0].block is block
    )
    assert fitter.fit_model(rb.add_tests(model, "S", {"Failed": 1})).sampled[0].block is not block


def test_a_fit_that_has_not_converged_says_so(unconverging):
    with pytest.warns(rb.AccuracyWarning, match="has not converged"):
        fit = rb.fit(unconverging)
    assert not fit.converged
    assert fit.parameters["p0"]["rhat"] > 1.01
    with pytest.warns(rb.AccuracyWarning, match="has not converged"):
        rb.Inference(unconverging)


def test_data_with_nothing_to_teach_say_so():
    with pytest.warns(rb.AccuracyWarning, match="'T tests' teaches nothing"):
        assert rb.fit(rb.add_tests(lamp(), "T", {"Failed": 1}, trials=4)).parameters == {}


def test_a_fit_can_be_cancelled_and_reports_its_progress():
    shares = []

    def poll():
        if shares:
            raise Cancelled

    with pytest.raises(Cancelled):
        Fitter().fit_model(rb.load("example:suspension"), poll=poll, progress=shares.append)
    assert 0 < shares[0] <= 1


def test_simulated_records_follow_the_model_and_the_seed():
    records = rb.simulate(lamp(), 20_000, hidden=["B"], seed=3)
    assert records == rb.simulate(lamp(), 20_000, hidden=["B"], seed=3)
    assert records[:50] != rb.simulate(lamp(), 50, hidden=["B"], seed=4)
    assert list(records[0]) == ["A", "T", "L"]
    assert not any(each["A"] == "Failed" and each["T"] == "Working" for each in records)
    lit = np.mean([each["L"] == "on" for each in records])
    assert lit == pytest.approx(0.28 * 0.95 + 0.72 * 0.01, abs=0.012)


def test_ninety_per_cent_intervals_cover_ninety_per_cent():
    results = [calibration.ranks(seed) for seed in range(40)]
    assert all(each.converged for each in results)
    for groups in ([r.parameters for r in results], [r.special for r in results]):
        share, error, count = calibration.coverage(groups)
        assert count > 100
        assert share == pytest.approx(0.9, abs=3 * error)
    assert stats.kstest([each.likelihood for each in results], "uniform").pvalue > 0.01
