import csv

import pytest

from reliabn_gui.cli.main import main
from tests.support import reference


def test_the_reference_case(printed):
    found = printed("next-test", "example:multilevel-1", "--top", "S", "--units", 5)["tests"]
    expected = reference("next-test", sampled=True)["expected variance reduction, n=5 (C1, C2, S)"]
    assert list(found) == ["C1", "S", "C2"]
    assert [found[name]["variance_reduction"] for name in ("C1", "C2", "S")] == expected


def test_a_plan_is_printed_and_written(printed, tmp_path):
    table, plot = tmp_path / "plan.csv", tmp_path / "plan.svg"
    found = printed(
        "next-test", "example:next-test", "--budget", 30, "--csv", table, "--plot", plot
    )
    assert found["plan"]["cost"] == 30
    assert found["plan"]["variance"] < found["variance"] / 2
    assert list(csv.reader(table.read_text(encoding="utf-8-sig").splitlines()))[1][0] == "C1"
    assert "A budget of 30" in plot.read_text(encoding="utf-8")


def test_a_demonstration_that_cannot_succeed(printed):
    found = printed("next-test", "example:next-test", "--demonstrate", "99%", "--node", "C2")
    assert found["demonstration"]["is_never"]
    assert found["answer"].startswith("Never: tests of C2")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["example:next-test", "--node", "C1"], "go with --demonstrate"),
        (["example:next-test", "--demonstrate", "1"], "between 0 and 1"),
        (["example:damage-index"], "unroll"),
    ],
    ids=["node", "certainty", "dynamic"],
)
def test_what_cannot_be_planned_is_refused(arguments, cause, capsys):
    assert main(["next-test", *arguments]) == 2
    assert cause in capsys.readouterr().err


def test_a_demonstration_claims_no_more_than_draws_show_and_names_a_state(printed):
    asked = ["next-test", "example:next-test", "--draws", 200, "--demonstrate"]
    assert "it is over 99.9% already" in printed(*asked, 0.05)["answer"]
    answer = printed(*asked, 0.9, "--top", "C1=Working")["answer"]
    assert "tests of C1, with none found Working, would show" in answer


def test_a_slight_fall_in_variance_gets_the_digits_to_show_it(printed):
    answer = printed("next-test", "example:car-starter", "--budget", 60, "--draws", 200)["answer"]
    before, _, after = answer.split("to fall from ")[1].split(",")[0].split()
    assert float(before) > float(after)
