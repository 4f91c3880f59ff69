import csv

import numpy as np
import pytest

import reliabn_gui as rb
from reliabn_gui.cli.main import main
from tests.support import DATA, close_to, reference
from tests.support.networks import lamp

SAMPLES = DATA / "import"


@pytest.fixture
def bare(tmp_path):
    """multilevel-3 without its data."""
    assert main(["convert", "example:multilevel-3", str(tmp_path / "bare.rbn"), "--prior"]) == 0
    return tmp_path / "bare.rbn"


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_fit_reads_data_files_and_gives_the_published_posterior(printed, bare, tmp_path, suffix):
    data = ["--data", SAMPLES / f"tests.{suffix}", "--data", SAMPLES / f"conditional.{suffix}"]
    found = printed("fit", bare, *data, "-o", tmp_path / "fed.rbn")
    assert found["converged"]
    for name, each in found["parameters"].items():
        assert list(each) == ["mean", "sd", "q025", "q975", "ess", "rhat"]
        assert each["mean"] == reference("multilevel-3")[f"{name}.mean"]
        assert each["ess"] >= 4000
    assert printed("fit", tmp_path / "fed.rbn") == found


def test_query_uses_the_data_unless_told_not_to(printed):
    question, answers = ("query", "example:car-starter", "--node", "A0"), reference("car-starter")
    for flags, key in (([], "posterior"), (["--means"], "posterior"), (["--prior"], "prior")):
        assert printed(*question, *flags)["beliefs"]["A0"]["T"] == answers[f"{key} mean of P(A0=T)"]


def test_the_draws_go_to_csv(printed, tmp_path):
    found = printed("fit", "example:multilevel-1", "-o", tmp_path / "draws.csv", "--seed", 4)
    with (tmp_path / "draws.csv").open(encoding="utf-8-sig") as file:
        headings, *rows = csv.reader(file)
    assert (headings, rows[1][:2]) == (["chain", "draw", "p1", "p2"], ["1", "2"])
    draws = rb.fit(rb.load("example:multilevel-1"), seed=4).draws["p1"]
    assert np.array_equal(np.array(rows, float)[:, 2], draws.ravel())
    assert found["parameters"]["p1"]["mean"] == close_to(draws.mean())


def test_as_prior_writes_a_model_without_data_and_says_what_is_lost(capsys, tmp_path):
    assert main(["fit", "example:sensors-2", "--as-prior", "-o", str(tmp_path / "next.rbn")]) == 0
    assert "The new priors are independent" in capsys.readouterr().err
    carried = rb.load(tmp_path / "next.rbn")
    assert not carried.data
    assert rb.fit(carried).parameters["p1"]["mean"] == reference("sensors-2")["p1.mean"]


def test_an_impossible_record_is_named_by_the_line_of_its_file(capsys, tmp_path):
    rb.save(lamp(), tmp_path / "lamp.rbn")
    (tmp_path / "log.csv").write_text("Returns\n\nA,T\nfailed,failed\n\nfailed,working\n")
    assert main(["fit", str(tmp_path / "lamp.rbn"), "--data", str(tmp_path / "log.csv")]) == 2
    error = capsys.readouterr().err
    assert error.endswith(
        "log.csv:6: A = Failed and T = Working cannot hold together in this model.\n"
    )


def test_simulated_records_give_their_model_back(printed, tmp_path):
    model, records = tmp_path / "lamp.rbn", tmp_path / "units.csv"
    rb.save(lamp(), model)
    printed("simulate", model, "-n", 5000, "--hide", "T", "--seed", 2, "-o", records)
    found = printed("fit", model, "--data", records, "--sample-size", 2)["parameters"]
    for each, truth in zip(found.values(), [0.1, 0.2, 0.01, 0.95], strict=True):
        assert each["mean"] == pytest.approx(truth, abs=3 * each["sd"])
        assert each["sd"] < 0.01


def test_every_output_says_when_the_fit_has_not_converged(capsys, unconverging, tmp_path):
    model = str(tmp_path / "ridge.rbn")
    rb.save(unconverging, model)
    assert main(["query", model]) == 0
    out, error = capsys.readouterr()
    assert "has not converged" in error
    assert ["NOT CONVERGED" in line for line in out.splitlines()[2::2]] == [True] * 3 + [False]
    assert main(["fit", model, "-o", str(tmp_path / "draws.csv")]) == 0
    assert capsys.readouterr().out.count("NOT CONVERGED") == 2
    assert "p0 (not converged)" in (tmp_path / "draws.csv").read_text(encoding="utf-8")
