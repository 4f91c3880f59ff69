import itertools
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import reliabn_gui as rb
from reliabn_gui.cli.main import main
from reliabn_gui.engine import cluster
from reliabn_gui.engine.cancel import Cancelled
from reliabn_gui.engine.decide.fleet import scorer
from reliabn_gui.engine.parallel import Workers, mapped
from tests.support import work
from tests.support.fleets import write_units

pytestmark = pytest.mark.filterwarnings("ignore::reliabn_gui.FileWarning")


def local_cluster(workers):
    from distributed import LocalCluster

    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        memory_limit=0,
        silence_logs=50,
    )


def two_groups():
    model = rb.Model()
    for name, failures in (("A", 1), ("B", 4)):
        model = rb.set_prior(rb.add_node(model, name), name, rb.Lognormal(0.05, 3), name=name)
        model = rb.add_tests(model, name, {"Failed": failures, "Working": 20})
    for name, parent in (("X", "A"), ("Y", "B")):
        table = rb.Table([[0.9, 0.1], [0.2, 0.8]])
        model = rb.add_node(model, name, parents=[parent], definition=table)
        model = rb.add_tests(model, name, {"Failed": 3, "Working": 9})
    return model


def gives_the_same_results(executor, folder):
    model, sent, submit = two_groups(), [], executor.submit
    executor.submit = lambda *call: sent.append(call) or submit(*call)
    here, there = rb.fit(model, seed=3), rb.fit(model, seed=3, executor=executor)
    assert len(sent) == 2
    assert all(np.array_equal(here.draws[name], there.draws[name]) for name in "AB")
    wary = rb.set_prior(model, "A", rb.Beta(1, 50)).nodes["A"].definition
    designs = rb.set_changes(model, "Halved", {"A": rb.Scaled(0.5)})
    inference = rb.Inference(rb.set_changes(designs, "Wary", {"A": rb.Reassessed(wary)}))
    alone, spread = (inference.compare(top="X", executor=e).scenarios for e in (None, executor))
    assert len(sent) >= 4
    for name, own in alone.items():
        assert own.difference_interval == spread[name].difference_interval
        assert own.probability == spread[name].probability
    write_units(folder / "few.csv", model, ["X"], 5)
    for name, own in (("here.csv", None), ("there.csv", executor)):
        rb.score(model, folder / "few.csv", folder / name, top="A", executor=own)
    assert (folder / "here.csv").read_bytes() == (folder / "there.csv").read_bytes()


def stops_running_work(executor, flag):
    def poll():
        if flag.exists():
            raise Cancelled

    with pytest.raises(Cancelled):
        list(mapped(work.endless, [flag], executor, poll))


def test_results_come_in_order_and_few_items_are_taken_ahead():
    items = itertools.count()
    with ThreadPoolExecutor(2) as executor:
        executor.width = 2
        assert list(itertools.islice(mapped(work.square, items, executor), 5)) == [0, 1, 4, 9, 16]
    assert next(items) == 8


def test_local_cores(tmp_path):
    with Workers(jobs=2).opened() as executor:
        gives_the_same_results(executor, tmp_path)
        with pytest.raises(rb.ImpossibleDataError, match="In row 3 of the data set 'd': Why"):
            list(mapped(work.square, [1, rb.ImpossibleDataError("Why", "d", 3)], executor))
        stops_running_work(executor, tmp_path / "flag")
    assert not (tmp_path / "flag").exists()


def test_a_cluster_that_loses_a_worker(tmp_path, monkeypatch):
    monkeypatch.setattr(scorer, "QUICK_BATCH", 100)
    model, units = rb.load("example:water-static"), tmp_path / "units.csv"
    write_units(units, model, list("ABCSW"), 2000)
    rb.score(model, units, tmp_path / "alone.csv")
    with local_cluster(2) as dask:
        address, batches = dask.scheduler_address, itertools.count()
        with Workers(scheduler=address).opened() as executor:
            gives_the_same_results(executor, tmp_path)
            stops_running_work(executor, tmp_path / "flag")
            while (tmp_path / "flag").exists():
                time.sleep(0.02)
            submit, killing = executor.submit, (work.killed_once, tmp_path / "killed")
            executor.submit = lambda *call: submit(*killing * (next(batches) == 9), *call)
            rb.score(model, units, tmp_path / "spread.csv", executor=executor)
            assert (tmp_path / "killed").exists()
        output = tmp_path / "command.csv"
        words = ["score", "example:water-static", units, "-o", output, "--scheduler", address]
        assert main(list(map(str, words))) == 0
        with Workers(scheduler=address).opened() as executor:
            executor._version = "0.0"
            with pytest.raises(rb.ReliaBNError, match=r"has ReliaBN .* Install version 0\.0"):
                list(mapped(work.square, [1], executor))
        monkeypatch.setattr(cluster, "_PACKAGE", "reliabn-absent")
        with dask.get_client() as client, pytest.raises(rb.ReliaBNError, match="lacks ReliaBN"):
            cluster._check_workers(client, address, "0.1")
    wanted = (tmp_path / "alone.csv").read_bytes()
    assert (tmp_path / "spread.csv").read_bytes() == output.read_bytes() == wanted


def test_clusters_that_cannot_be_used(monkeypatch, capsys):
    def refusal(*options):
        assert main(["fit", "example:four-node", *options]) == 2
        return capsys.readouterr().err

    with local_cluster(0) as dask:
        assert "has no workers" in refusal("--scheduler", dask.scheduler_address)
    monkeypatch.setattr(cluster, "CONNECTING_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        assert f"No Dask scheduler answered at {address}" in refusal("--scheduler", address)
        monkeypatch.setitem(sys.modules, "distributed", None)
        assert "needs Dask" in refusal("--scheduler", address)
    assert "from 1 to" in refusal("--jobs", "0")
