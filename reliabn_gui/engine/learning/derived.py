"""Further atoms that follow from the others.

One kind is the weight of a timed part's failing in some cell of the time axis. The other is a jump:
the difference of two table entries, which is the chance of failing at the same instant as a parent.
With these, lifetimes are sums of products of atoms like all other data.
"""

import copy
from typing import Literal, NamedTuple

import numpy as np

from reliabn_gui.engine.learning.atoms import Atoms
from reliabn_gui.engine.network import Network
from reliabn_gui.model.life.curves import Curve, Life
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.values import FloatArray, IntArray

CellKind = Literal["working", "failed", "density", "between"]
_MAY_START_FAILED = ("normal", "ageing", "exposure")


class Cell(NamedTuple):
    node: str
    kind: CellKind
    time: float
    end: float = 0.0


class Entry(NamedTuple):
    """Of a table."""

    atom: int
    """NONE for a constant."""
    value: float
    """The constant, or the atom's mean."""


class Jump(NamedTuple):
    high: Entry
    low: Entry

    @property
    def atoms(self) -> list[int]:
        return [entry.atom for entry in self if entry.atom != NONE]


def log_weights(curve: Curve, kind: CellKind, times: FloatArray, ends: FloatArray) -> FloatArray:
    if kind in ("working", "failed"):
        return curve.log_working(times) if kind == "working" else curve.log_failed(times)
    assert isinstance(curve, Life)
    return curve.log_density(times) if kind == "density" else curve.log_between(times, ends)


class Derived:
    """Numbers them as they are asked for, after the ordinary atoms."""

    def __init__(self, atoms: Atoms) -> None:
        self.atoms = atoms
        self.numbers: dict[Cell | Jump, int] = {}

    @property
    def count(self) -> int:
        return self.atoms.count + len(self.numbers)

    def number(self, what: Cell | Jump) -> int:
        return self.numbers.setdefault(what, self.count)

    def cells(
        self, node: str, kind: CellKind, times: FloatArray, ends: FloatArray
    ) -> tuple[IntArray, FloatArray]:
        """The atom of each, or else NONE and the log of its weight."""
        part, atoms = self.atoms.nodes.timed[node], np.full(len(times), NONE)
        if node not in self.atoms.of_parts:
            values = (value for value in part.values.values() if isinstance(value, float))
            with np.errstate(all="ignore"):
                return atoms, log_weights(part.curve(values), kind, times, ends)
        may_vary = kind == "between" or part.form.law in _MAY_START_FAILED
        may_vary |= "on_demand" in part.values
        shift = part.values.get("shift", 0.0)
        assert isinstance(shift, float)
        varies = (times > shift) | may_vary
        if kind == "between":
            varies &= ends > shift
        if part.form.law == "exposure" and kind in ("density", "between"):
            varies &= False
        both = zip(
            times[varies].tolist(), (ends[varies] * (kind == "between")).tolist(), strict=True
        )
        atoms[varies] = [self.number(Cell(node, kind, *each)) for each in both]
        return atoms, np.where(varies | (kind == "working"), 0, -np.inf)

    def unknown_of(self) -> IntArray:
        """For every atom, an unknown that it depends on; then NONE, for the index NONE."""
        own = {node: min(slots.values()) for node, slots in self.atoms.of_parts.items()}
        anchors = [own[d.node] if isinstance(d, Cell) else d.atoms[0] for d in self.numbers]
        unknown_of = self.atoms.unknown_of
        return np.concatenate([unknown_of, unknown_of[np.array(anchors, np.intp)], [NONE]])


class AtAge:
    """A network in which some timed parts have the tables, and atoms, of one age."""

    def __init__(self, network: Network, derived: Derived, parts: list[str], age: float) -> None:
        self.network, self._atoms = copy.copy(network), derived.atoms
        self.network.tables = list(network.tables)
        self._own: dict[int, IntArray] = {}
        ages = np.array([age])
        for name in parts:
            variable = network.variables[name]
            kinds: list[CellKind] = [
                "failed" if f else "working" for f in network.nodes[name].failing
            ]
            atoms, logs = zip(
                *(derived.cells(name, kind, ages, ages) for kind in kinds), strict=True
            )
            self._own[variable] = np.transpose(atoms)
            self.network.tables[variable] = np.where(
                np.ravel(atoms) == NONE, np.exp(logs).ravel(), 0.5
            )

    def in_table(self, network: Network, variable: int) -> IntArray | None:
        own = self._own.get(variable)
        return self._atoms.in_table(network, variable) if own is None else own
