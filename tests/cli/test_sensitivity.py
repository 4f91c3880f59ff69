import pytest

import reliabn_gui as rb
from reliabn_gui.cli.main import main
from tests.support.networks import lamp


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
