"""The ways of asking, against published cases. B26 is a fault reported of another tool."""

import csv
import math

import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from scipy import stats

import reliabn_gui as rb
from reliabn_gui.engine.elicitation import answers, cooke, feedback
from reliabn_gui.engine.elicitation.failure_records import from_records
from reliabn_gui.model.calibration import Calibration, SeedQuestion
from reliabn_gui.model.priors.prior import Opinion
from tests.support import DATA, close_to, reference

TWO, THREE = ("Working", "Failed"), ("ok", "slow", "failed")
INTERVALS = {
    "A1": (0.1, 0.18, "95%"),
    "A2": (0.07, 0.14, "95%"),
    "A4": (0.02, 0.07, "95%"),
    "A5": (0.03, 0.1, "95%"),
    "A6": (0.04, 0.11, "95%"),
    "A3|TFF": (0.3, 0.7, "60%"),
    "A3|FFT": (0.5, 0.7, "85%"),
    "A3|FTF": (0.6, 0.8, "95%"),
    "A0|TFF": (0.95, 0.99, "95%"),
    "[1e-4,1e-2]": (1e-4, 1e-2, "90"),
}


def fit(method, states=TWO, **fields):
    chosen = next(each for each in answers.methods_for(states) if each.key == method)
    return chosen.fit({key.replace("_", " "): str(value) for key, value in fields.items()})


def shapes(method, **fields):
    beta = fit(method, **fields).distribution
    return [beta.a, beta.b]


def test_interval_prior():
    found = {
        "A1 moment, alpha=0.01": shapes(
            "interval", low=0.1, high=0.18, confidence=0.99, fit="Moments"
        )
    }
    for entry, (low, high, confidence) in INTERVALS.items():
        found[f"{entry} quantile"] = shapes("interval", low=low, high=high, confidence=confidence)
        found[f"{entry} moment"] = shapes(
            "interval", low=low, high=high, confidence=confidence, fit="Moments"
        )
    assert found == reference("interval-prior")


LOGITS = st.floats(-math.log(1e9 - 1), math.log(1e9 - 1))


@settings(max_examples=300)
@given(LOGITS, LOGITS, st.sampled_from([0.5, 0.8, 0.9, 0.95, 0.99, 0.999]))
@example(-math.log(1e9 - 1), math.log(1e9 - 1), 0.9)
@example(-math.log(1e9 - 1), -math.log(1e9 - 1) + 0.002, 0.99)
def test_any_interval_gets_its_quantiles_back(one, other, confidence):
    assume(abs(one - other) > 1e-3)
    low, high = sorted(1 / (1 + math.exp(-logit)) for logit in (one, other))
    beta = fit("interval", low=low, high=high, confidence=confidence).distribution
    for found in (beta.interval(confidence), stats.beta(beta.a, beta.b).interval(confidence)):
        for end, stated in zip(found, (low, high), strict=True):
            assert abs(end - stated) <= 1e-6 * min(stated, 1 - stated)


def test_b26_all_chips_in_one_bin_follow_a_stated_rule():
    found = fit("roulette", high=0.1, chips="0 0 20 0 0 0 0 0 0 0")
    assert [found.distribution.a, found.distribution.b] == close_to([64.6305, 2542.19], 2e-6)
    assert "5% is assumed beyond each outer edge" in found.remarks[0]
    with pytest.raises(rb.ModelError, match="Narrow the range"):
        fit("roulette", high=0.1, chips="20 0 0 0 0 0 0 0 0 0")
    rare = fit("interval", low=1e-6, high=1e-4).distribution
    assert [rare.a, rare.b, rare.quantile(0.5)] == close_to([0.840481, 26784.7, 2.01539e-5], 3e-6)


def test_chips_and_quartiles_recover_the_distribution_they_came_from():
    peer = stats.beta(3, 9)
    chips = [
        round(999 * (peer.cdf(place / 10 + 0.1) - peer.cdf(place / 10))) for place in range(10)
    ]
    assert shapes("roulette", chips=" ".join(map(str, chips))) == close_to([3, 9], 0.01)
    assert shapes(
        "quartiles", low=peer.ppf(0.25), median=peer.median(), high=peer.ppf(0.75)
    ) == close_to([3, 9], 1e-6)
    lognormal = fit("handles", low=1e-6, median=1e-5, high=1e-4, shape="Lognormal").distribution
    assert [lognormal.median, lognormal.error_factor] == close_to([1e-5, 10], 1e-6)
    spread = fit(
        "roulette",
        low=1e-10,
        high=1,
        scale="Logarithmic",
        shape="Lognormal",
        chips="0 0 1 4 10 4 1 0 0 0",
    )
    assert spread.distribution.median == close_to(10**-5.5, 1e-3)


def test_the_short_ways_of_asking():
    assert fit("nothing", prior="Jeffreys").distribution == rb.Beta(0.5, 0.5)
    assert fit("bounds", low="1%", high="1/10").distribution == rb.Beta(1, 1, 0.01, 0.1)
    assert fit("tests", k=0, n=50).distribution == rb.Beta(0.5, 50.5)
    assert fit("tests", k=2, n=50, start="Nothing").distribution.mean == 0.04
    assert fit("three-points", low=0.1, likeliest=0.2, high=0.6).distribution.mean == close_to(
        (0.1 + 0.8 + 0.6) / 6
    )
    for bound, level in ((0.05, 0.95), (0.002, 0.05)):
        beta = fit("guess", guess=0.01, bound=bound).distribution
        assert stats.beta(beta.a, beta.b).ppf([0.5, level]).tolist() == close_to(
            [0.01, bound], 1e-6
        )
    assert (
        shapes("guess", guess=0.14, bound=0.18, confidence="97.5%", fit="Moments")
        == reference("interval-prior")["A1 moment"]
    )


def test_two_question_priors():
    rows = zip((0.7, 0.15, 0.1, 0.05), (0.01, 0.3, 0.4, 0.9), strict=True)
    a, b = zip(
        *(shapes("two-questions", cases=40, share=f, chance=p) for f, p in rows), strict=True
    )
    assert (list(a), list(b)) == (
        reference("two-question")["prior a"],
        reference("two-question")["prior b"],
    )


def test_shares_that_come_from_one_dirichlet_give_it_back():
    fields = {"share_0": 0}
    for place, count in ((1, 30), (2, 10)):
        low, high = stats.beta(count, 40 - count).interval(0.9)
        fields |= {f"low_{place}": low, f"share_{place}": count / 40, f"high_{place}": high}
    found = fit("shares", THREE, **fields)
    assert found.distribution.counts == close_to((0, 30, 10), 1e-6)
    assert feedback.cautions(found, THREE) == []


@pytest.mark.parametrize(
    ("method", "fields", "message"),
    [
        ("interval", {"low": 0.3, "high": 0.1}, r"“To” \(0.1\) must be above “From” \(0.3\)"),
        ("interval", {"low": 0, "high": 0.1}, "“From” cannot be 0"),
        ("interval", {"low": 0.1, "high": 0.2, "confidence": "100%"}, "strictly between"),
        (
            "interval",
            {"low": 0.01, "high": 0.99, "confidence": 0.5, "fit": "Moments"},
            "moment method finds no Beta",
        ),
        ("quartiles", {"low": 0.2, "median": 0.1, "high": 0.3}, "contradict"),
        ("three-points", {"low": 0.2, "likeliest": 0.1, "high": 0.3}, "contradict"),
        ("tests", {"k": 5, "n": 4}, "contradict"),
        ("tests", {"k": 1, "n": "1,000"}, "thousands or decimals"),
        ("tests", {"k": 0, "n": 4, "start": "Nothing"}, "something must be added"),
        ("lognormal", {"median": 0.1, "factor": 0.5}, "error factor must be"),
    ],
)
def test_contradictions_are_explained(method, fields, message):
    with pytest.raises(rb.ModelError, match=message):
        fit(method, **fields)


def test_whatever_is_bent_is_said():
    lopsided = fit("quartiles", low=0.1, median=0.11, high=0.5)
    assert "misses the marked answers" in feedback.cautions(lopsided, TWO)[0]
    assert (
        "above 1 and is cut off"
        in feedback.cautions(fit("lognormal", median=0.1, factor=10), TWO)[-1]
    )
    with pytest.raises(rb.ModelError, match=r"the shares sum to 1\.2"):
        fit("shares", THREE, share_0=0.5, share_1=0.5, share_2=0.2)


def test_feedback_in_plain_words():
    assert feedback.summary(rb.Beta(1, 999), TWO, 0.9) == [
        "Beta(1, 999), worth about 1,000 tests.",
        "Mean 0.001, about 1 in 1,000. 90% interval 5.1e-5 – 0.003.",
        "One chance in 100 that it is below 1e-5, and one in 100 that it is above 0.0046.",
    ]


@pytest.mark.parametrize(
    "distribution",
    [rb.Beta(1.234, 5, 0.1, 0.4), rb.Lognormal(1e-5, 10), rb.Dirichlet([1, 0, 2.125])],
)
def test_a_distribution_from_a_script_reopens_as_an_answer_that_gives_it_back(distribution):
    states = THREE[: len(distribution.means)]
    answer = answers.answer_of(Opinion(distribution), states)
    assert fit(answer.method, states, **answer.fields).distribution == distribution


def test_failure_records():
    def table(failure_rate):
        return from_records(
            1000, failure_rate, [4, 9, 12, 75], [None, 1e-4, 1.5e-4, 5e-5], ["00", "01", "10", "11"]
        )

    found, expected = table(5e-5), reference("failure-records")
    assert found.p_failure == expected["P(F)"]
    assert found.p_causes == expected["P(c)"]
    assert found.from_raw_shares == expected["P(F|c), raw shares"]
    assert (
        found.distribution.means[1::2].tolist()
        == expected["P(F|c), Dirichlet(1,1,1,1) mean shares"]
    )
    with pytest.raises(rb.ModelError, match=r"given 11, failure would have probability 1\.463"):
        table(1e-4)
    with pytest.raises(rb.ModelError, match="leave nothing for having no cause"):
        from_records(1000, 1e-5, [1, 1, 1], [None, 1e-3, 1e-3], "abc")

    shares = rb.Dirichlet(found.distribution.counts)
    assert shares.means.tolist() == reference("cause-shares")["Dirichlet mean"]
    assert [shares.marginal(cause).sd for cause in range(4)] == reference("cause-shares")[
        "Dirichlet sd"
    ]


@pytest.mark.parametrize("cutoff", [0, 0.05])
def test_cooke(cutoff):
    with (DATA / "cooke_assessments.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    questions = [
        SeedQuestion(
            rows[first]["question"],
            float(rows[first]["truth"]) if rows[first]["truth"] else None,
            {
                r["expert"]: (float(r["q05"]), float(r["q50"]), float(r["q95"]))
                for r in rows[first : first + 3]
            },
        )
        for first in range(0, len(rows), 3)
    ]
    calibration = Calibration(("1", "2", "3"), tuple(questions), cutoff)
    scores, expected = cooke.scores(calibration), reference("cooke")
    for expert, score in scores.items():
        assert list(score.bin_counts) == expected[f"expert {expert} bin counts"]
    assert [score.calibration for score in scores.values()] == expected["calibration"]
    assert [score.information for score in scores.values()] == expected["information"]
    assert [score.weight for score in scores.values()] == expected[f"weights, cut-off {cutoff}"]
    pooled = cooke.pooled_quantiles(questions[-1], cooke.weights(calibration))
    assert pooled == expected[f"pooled target (q05, q50, q95), cut-off {cutoff}"]
