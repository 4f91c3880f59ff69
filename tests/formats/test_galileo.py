"""Reading static Galileo trees."""

import math

import pytest
from scipy import stats

import reliabn_gui as rb
from reliabn_gui.formats import registry
from tests.support import close_to, corpus
from tests.support.fault_trees import failure


def loaded(folder, text):
    (folder / "tree.dft").write_text(text, encoding="utf-8")
    return registry.load(folder / "tree.dft")


@pytest.mark.parametrize(
    ("law", "expected"),
    [
        ("prob=.25 dorm=0", 0.25),
        ("lambda = 2e-1 dorm=0", -math.expm1(-0.2)),
        ("lambda=0.0", 0),
        ("lambda=2 phases=3", stats.erlang(3, scale=0.5).cdf(1)),
        ("rate=3 shape=2", stats.weibull_min(2, scale=3).cdf(1)),
        ("mean=-0.5 stddev=2", stats.lognorm(2, scale=math.exp(-0.5)).cdf(1)),
    ],
)
def test_each_law_at_time_1(tmp_path, law, expected):
    assert failure(loaded(tmp_path, f'toplevel "top"; top {law};').model) == close_to(expected)


def test_gates_quotes_and_comments(tmp_path):
    model, notes, _ = loaded(
        tmp_path,
        """// A pump; a valve
        toplevel top;
        "top" OR "a; b" vote;  /* two
        lines */ vote 2of3 x "y" z;
        "a; b" and x y z;
        x prob=0.5 cov=0.9; y prob=0.5; z prob=0.1; spare prob=1;""",
    )
    assert failure(model) == close_to(0.3)
    assert "were left out of x." in notes[0]
    assert notes[1] == "The top event is top, which does not depend on spare."


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("T pand A B;", "Dynamic gates are not supported: T (pand, line 3)"),
        ("T or A B; F pdep=0.4 A B;", "F (pdep=0.4, line 3)"),
        ("T maybe A B;", "no 'maybe' gate"),
        ("T 2of3 A B;", "has 2 inputs"),
        ("T vot3 A B;", "3 or more inputs"),
        ("T or A C;", "C is used but not defined"),
        ("T or A T;", "T → T"),
        ("T or A B", "semicolon"),
        ("T prob=0.1 U prob=0.2;", "semicolon"),
        ('T or "A B;', "never closed"),
        ("T prob=1,5;", "decimal point"),
        ("\x1b[0mT or A B;", "control character"),
        ("T prob=2;", "not a probability"),
        ("T lambda=1 repair=2;", "this one has lambda and repair"),
        ("T lambda=1 repl=2;", "repl"),
        ("T or A; A prob=1;", "A is defined twice"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, statement, cause):
    with pytest.raises(rb.FileError) as caught:
        loaded(tmp_path, f"toplevel T;\nA prob=0.1; B prob=0.2;\n{statement}")
    assert (caught.value.line, cause in caught.value.cause) == (3, True), caught.value


@pytest.mark.parametrize(("path", "expected"), corpus("dft"))
def test_only_the_dynamic_trees_of_the_corpus_are_refused(path, expected):
    if expected["kind"] == "dynamic_fault_tree":
        with pytest.raises(rb.FileError, match="Dynamic gates are not supported"):
            registry.load(path)
    else:
        assert len(registry.load(path).model.nodes) == expected["gates"] + expected["basic_events"]
