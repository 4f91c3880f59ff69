"""Beliefs and gradients on random networks with zeros, gates and every kind of finding."""

import math

import numpy as np
import pytest

import reliabn_gui as rb
from reliabn_gui.engine.back_end import Findings
from reliabn_gui.engine.exact import arithmetic, contraction
from reliabn_gui.engine.solver import Solver
from reliabn_gui.model.findings import as_finding
from tests.support import close_to
from tests.support.networks import (
    joint,
    marginal,
    node_scopes,
    random_case,
    random_evidence,
    random_row,
)

SEEDS = range(150)


@pytest.fixture(params=["plain", "logarithms", "term by term", "blas"])
def route(request, monkeypatch):
    """Send small networks down each of the routes that only extreme ones take."""
    if request.param in ("logarithms", "term by term"):
        monkeypatch.setattr(contraction, "TRUSTED_Z", 2.0)
    if request.param == "term by term":
        monkeypatch.setattr(arithmetic, "_SAFE_SPAN", -1.0)
    if request.param == "blas":
        monkeypatch.setattr(arithmetic, "_BLAS_FROM", 0)


@pytest.mark.usefixtures("route")
def test_beliefs_and_the_probability_of_the_evidence():
    impossible = 0
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        case = random_case(rng)
        inference = rb.Inference(case.model)
        for _ in range(3):
            findings, weights = random_evidence(rng, case.model)
            product = joint(node_scopes(case.model), case.tables, weights)
            if product.sum() == 0:
                impossible += 1
                with pytest.raises(rb.ImpossibleEvidenceError):
                    inference.query(findings)
                continue
            result = inference.query(findings)
            assert math.exp(result.log_p_evidence) == close_to(product.sum()), seed
            for axis, name in enumerate(case.model.nodes):
                expected = marginal(product, [axis]) / product.sum()
                assert list(result.beliefs[name].values()) == close_to(expected.tolist()), seed
    assert 20 < impossible < 200


def test_the_findings_named_as_clashing_are_impossible_and_all_needed():
    clashes = 0
    for seed in range(400):
        rng = np.random.default_rng(seed)
        case = random_case(rng)
        findings, weights = random_evidence(rng, case.model)
        try:
            rb.Inference(case.model).query(findings)
            continue
        except rb.ImpossibleEvidenceError as error:
            clash = set(error.nodes)
        clashes += 1
        scopes = node_scopes(case.model)
        assert joint(scopes, case.tables, {n: weights[n] for n in clash}).sum() == 0, seed
        if not any(forced for _, forced in weights.values()):
            for spared in clash:
                assert (
                    joint(scopes, case.tables, {n: weights[n] for n in clash - {spared}}).sum() > 0
                )
    assert clashes > 30


def test_each_kind_expands_to_its_textbook_table():
    for seed in SEEDS:
        case = random_case(np.random.default_rng(seed))
        for name, node in case.model.nodes.items():
            expanded = node.definition.expanded(case.model.nodes.family(name))
            assert expanded.ravel().tolist() == close_to(case.tables[name].ravel().tolist()), seed


@pytest.mark.usefixtures("route")
@pytest.mark.parametrize("chunked", [False, True])
def test_gradients_and_beliefs_of_a_batch(chunked):
    """Z is linear in each table, so its gradient is the sum over the product of all the others."""
    items, checked = 3, 0
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        model = random_case(rng, most_nodes=5).model
        solver = Solver(model.nodes)
        structure = solver.network.structure
        if math.prod(structure.sizes) > 20_000:
            continue
        if chunked:
            solver = Solver(model.nodes, memory_limit=2 * solver.back_end.plan.memory)
        given, _ = solver.lowered(
            {n: as_finding(f) for n, f in random_evidence(rng, model)[0].items()}
        )
        weights = {
            variable: np.transpose([w, *(rng.permutation(w) for _ in range(items - 1))])
            for variable, w in given.weights.items()
        }
        varying = {
            variable: np.moveaxis(
                np.reshape(
                    [random_row(rng, t.shape[-1]) for _ in range(items * t.size // t.shape[-1])],
                    (items, *t.shape),
                ),
                0,
                -1,
            )
            for variable, t in enumerate(solver.network.tables)
            if variable == 0 or rng.random() < 0.4
        }
        found = solver.back_end.evaluate(Findings(weights, given.forced), varying, gradients=True)

        scopes = dict(enumerate(structure.scopes))
        for item in range(items):
            tables = {
                v: varying[v][..., item] if v in varying else t
                for v, t in enumerate(solver.network.tables)
            }
            entered = {v: (w[:, item], v in given.forced) for v, w in weights.items()}
            product = joint(scopes, tables, entered)
            assert math.exp(found.log_z[item]) == close_to(product.sum()), seed
            if product.sum():
                expected = np.concatenate([marginal(product, [v]) for v in range(structure.nodes)])
                assert found.beliefs[:, item].tolist() == close_to(
                    (expected / product.sum()).tolist()
                )
            else:
                assert np.isnan(found.beliefs[:, item]).all()
            for variable, scope in scopes.items():
                others = marginal(joint(scopes, tables, entered, leave_out=variable), list(scope))
                gradient = np.exp(found.log_gradients[variable][..., item])
                np.testing.assert_allclose(
                    gradient, others * (variable not in given.forced), rtol=1e-9
                )
                checked += 1
    assert checked > 1000
