import csv

import numpy as np
import pytest

import reliabn_gui as rb
from reliabn_gui.cli.main import main
from reliabn_gui.engine.slices import prognosis
from tests.support import DATA, reference
from tests.support.slices import DAMAGE, HARSH, NORMAL, damage_index

ANSWERS = reference("damage-index")
FOUR = ["example:damage-index", "--scenario", "Four missions"]
STEP = 0.7 * np.array(NORMAL) + 0.3 * np.array(HARSH)


def at(found, number):
    return [found["course"][state][number] for state in DAMAGE]


def rows_of(path):
    return list(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_the_course_and_the_remaining_life_match_the_reference(printed):
    found = printed("prognosis", *FOUR)
    assert (found["node"], found["method"], found["last_observed"]) == ("D", "smoothing", 4)
    assert at(found, 2) == ANSWERS["smoothed D2"]
    assert at(found, 7) == ANSWERS["predicted D7"]
    assert at(printed("prognosis", *FOUR, "--filter"), 2) == ANSWERS["filtered D2"]
    life, now = found["remaining_life"], np.array(at(found, 4))
    failed = [(now @ np.linalg.matrix_power(STEP, k))[3] for k in range(60)]
    assert life["failed"][:60] == pytest.approx(failed, rel=1e-9)
    ends = [int(np.searchsorted(failed, level)) for level in (0.05, 0.5, 0.95)]
    assert [life["interval"][0], life["median"], life["interval"][1]] == ends
    until_failure = np.linalg.solve(np.eye(3) - STEP[:3, :3], np.ones(3))
    assert life["mean"] == pytest.approx(now[:3] @ until_failure, rel=1e-6)


def test_life_counts_from_a_repair(printed):
    life = printed("prognosis", *FOUR, "--force", "D@5=none", "--from", 5)["remaining_life"]
    assert life["probabilities"][:2] == pytest.approx([0, STEP[0, 3]])


def test_uncertain_tables_give_intervals(printed):
    found = printed("prognosis", "example:damage-learning", "--draws", 500)
    low, high = found["intervals"]["failed"][5]
    assert low < found["course"]["failed"][5] == pytest.approx(0.639, abs=0.015)
    assert found["remaining_life"]["intervals"][5] == pytest.approx([low, high], abs=0.03)


def test_the_table_names_the_method_and_states_the_answer(capsys):
    assert main(["prognosis", *FOUR]) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert "4 1,344 h smoothing 0.04871 0.7147 0.2182 0.01843 5 1,680 h prediction" in text
    assert "Median 5 missions (1,680 h); 90% prediction interval 1 to 17 missions" in text
    assert main(["prognosis", *FOUR, "--node", "Y"]) == 0
    assert "no remaining life" in capsys.readouterr().err


def test_a_life_without_end_has_no_median(capsys, tmp_path, monkeypatch):
    monkeypatch.setitem(prognosis._LONGEST, False, 100)
    model = rb.add_damage_index(rb.Model(), "D", states=["new", "immune", "failed"])
    rows = [[1, 0, 0], [0, 0.8, 0.2], [0, 1, 0], [0, 0, 1]]
    rb.save(rb.set_definition(model, "D", rb.Table(rows)), path := tmp_path / "m.rbn")
    assert main(["prognosis", str(path)]) == 0
    text = capsys.readouterr().out
    assert "Median beyond 99 missions" in text
    assert "mean infinite or too far out" in text
    assert "Lasts beyond 99 missions: probability 0.8." in text


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["prognosis", "example:water-static"], "needs a dynamic network"),
        (["prognosis", *FOUR, "--node", "D@3"], "one --node"),
        (["prognosis", *FOUR, "--from", "21"], "no mission 21"),
        (["prognosis", *FOUR, "-e", "D@5=none", "-e", "D@4=major"], "D@4"),
        (["plot", *FOUR, "--prognosis", "life", "--filter", "-o", "x.png"], "--filter is for"),
        (["plot", *FOUR, "--filter", "--diagram", "-o", "x.png"], "another kind of plot"),
    ],
)
def test_bad_requests_are_refused(capsys, arguments, cause):
    assert main(arguments) == 2
    assert cause in capsys.readouterr().err


def test_plots_say_what_they_show(printed, tmp_path):
    for flags, words in (
        ([], ["Smoothing", "Prediction", "5 (1,680 h)"]),
        (["--prognosis", "curves", "--filter", "--log"], ["Filtering", "log scale"]),
        (["--from", 2], ["after mission 2", "leaves out 2 findings"]),
        (["--prognosis", "cumulative"], ["Failed by then", "Median 5 missions"]),
    ):
        printed("plot", *FOUR, *flags, "-o", path := tmp_path / "plot.svg")
        assert [each for each in words if each not in path.read_text(encoding="utf-8")] == []


def test_a_long_run_is_thinned_but_keeps_its_jumps(printed, tmp_path):
    rb.save(damage_index(2000), model := tmp_path / "long.rbn")
    printed("plot", model, "--force", "D@1234=none", "-o", path := tmp_path / "plot.csv")
    failed = {int(row[0]): float(row[-1]) for row in rows_of(path)[1:] if len(row) > 1}
    assert len(failed) < 500
    assert [failed[k] for k in (1233, 1234, 1235)] == pytest.approx([1, 0, STEP[0, 3]])
    assert f"Drawn at {len(failed)} of 2,000 missions." in path.read_text(encoding="utf-8")


def test_simulated_histories_give_their_model_back(printed, tmp_path):
    rb.save(damage_index(6), model := tmp_path / "model.rbn")
    printed("simulate", model, "-n", 1500, "--hide", "Y", "-o", data := tmp_path / "fleet.csv")
    assert rows_of(data)[0] == ["unit", "slice", "L", "D"]
    assert len(rows_of(data)) == 1 + 1500 * 6
    found = printed("fit", model, "--data", data, "--sample-size", 1)["parameters"]
    (stays,) = (v for k, v in found.items() if k.startswith("P(D=none | D") and "harsh" in k)
    assert stays["sd"] < 0.02
    assert abs(stays["mean"] - HARSH[0][0]) < 3 * stays["sd"]


def test_simulated_histories_can_be_added_and_keep_static_nodes():
    model = rb.set_static(damage_index(4), ["L"])
    units = rb.simulate(model, 30, hidden=["D"], seed=2)
    assert {len({record["L"] for record in unit}) for unit in units} == {1}
    assert len(rb.add_histories(model, units).data["Histories"]) == 120


def test_an_impossible_history_is_named_by_its_line(capsys, tmp_path):
    text = (DATA / "import" / "histories.csv").read_text().replace("forced to ", "")
    (path := tmp_path / "log.csv").write_text(text)
    assert main(["fit", FOUR[0], "--data", str(path), "--sample-size", "5"]) == 2
    error = capsys.readouterr().err
    assert "log.csv:6:" in error
    assert "enter it as forced" in error
