"""Other people's fault trees give their known probabilities, cut sets and importance."""

import math

import pytest

import reliabn_gui as rb
from tests.support import close_to, corpus
from tests.support.fault_trees import corpus_trees, load_tree, tolerance, tops


@pytest.mark.timeout(600)
@pytest.mark.parametrize(("path", "expected"), corpus_trees("aralia", "openpsa", "dft"))
def test_the_corpus(path, expected):
    inference, rel = rb.Inference(load_tree(path, expected)), tolerance(expected)
    for top, known in tops(expected).items():
        found = inference.importance(top, quick=True)
        assert found.probability == close_to(known["probability"], rel)
        for event, birnbaum in known.get("birnbaum_top5", {}).items():
            assert found.events[event]["birnbaum"] == close_to(birnbaum, rel)
        # Counting those of das9701 takes minutes, so the benchmark checks that count.
        if "minimal_cut_sets" in known and "das9701" not in path.name:
            sets = inference.cut_sets(top, limit=0)
            assert sets.count == known["minimal_cut_sets"]
            by_order = {str(order): count for order, count in sets.by_order.items()}
            assert by_order == known.get("cut_sets_by_order", by_order)


@pytest.mark.parametrize(
    ("path", "expected"), [each for each in corpus("aralia") if "nus9601" in (each.id or "nus9601")]
)
def test_the_tree_that_nobody_has_solved_is_refused_within_the_limit(path, expected):
    with pytest.raises(rb.TooLargeError, match="memory limit of 100 MB"):
        rb.Inference(rb.load(path), memory_limit=100_000_000)


@pytest.mark.parametrize(
    ("path", "expected"), [e for e in corpus("dft") if "mttf" in (e.values[1] or {"mttf": 0})]
)
def test_galileo_trees_have_their_unreliability_and_mean_life(path, expected):
    inference, top = rb.Inference(load_tree(path, expected)), expected["top"]
    assert inference.query().beliefs[top]["Failed"] == close_to(
        expected["unreliability_at_1"], 1e-6
    )
    mean_life = math.inf if expected["mttf"] == "infinite" else expected["mttf"]
    assert inference.survival(top).mttf().tolist() == close_to([mean_life], 3e-6)


@pytest.mark.parametrize(
    ("path", "expected"), [each for each in corpus("dft") if "vgs_3" in (each.id or "vgs_3")]
)
def test_the_tree_that_is_all_one_module_is_refused_with_the_limit(path, expected):
    with pytest.raises(rb.TooLargeError, match="must be solved together"):
        rb.Inference(load_tree(path, expected)).query()
