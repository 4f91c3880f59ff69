"""`reliabn fit` with life data."""

import pytest

import reliabn_gui as rb
from reliabn_gui.cli.main import main


def saved(tmp_path, definition):
    rb.save(rb.add_node(rb.Model(), "Pump", definition), tmp_path / "pump.rbn")
    return str(tmp_path / "pump.rbn")


def test_life_data_in_days_give_the_conjugate_posterior_in_hours(printed, capsys, tmp_path):
    model = saved(tmp_path, rb.Timed("exponential", rate=rb.uncertain("gamma", 2, 900)))
    (data := tmp_path / "lives.csv").write_text("Days,Censored,Count\n10,0,3\n25,1,4\n")
    assert main(["fit", model, "--data", str(data)]) == 2
    assert "--one-means" in capsys.readouterr().err
    flags = ["--one-means", "censored", "--at", 70, "-o", tmp_path / "out.rbn"]
    found = printed("fit", model, "--data", data, *flags)
    assert found["parameters"]["Pump.rate"]["mean"] == pytest.approx((2 + 3) / (900 + 130 * 24))
    assert rb.load(tmp_path / "out.rbn").settings.time == 70


def test_the_table_shows_negative_and_large_numbers(capsys, tmp_path):
    mu, scale = rb.uncertain("normal", -3, 1e-5), rb.uncertain("uniform", 2e4, 6e4)
    for part, shown in (
        (rb.Timed("lognormal", mu=mu, sigma=1), ["Pump.mu", "−3", "1e-5"]),
        (rb.Timed("weibull", shape=2, scale=scale), ["Pump.scale", "40,000", "11,550", "21,000"]),
    ):
        assert main(["fit", saved(tmp_path, part)]) == 0
        assert capsys.readouterr().out.splitlines()[-1].split()[: len(shown)] == shown
