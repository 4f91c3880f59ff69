"""The numbers that can be varied, and the rows or slots in which each stands."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.learning.atoms import rows_of
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.learning.quantities import Quantity
from reliabn_gui.model import special
from reliabn_gui.model.common_cause import GREEK, CommonCause
from reliabn_gui.model.definitions.gridded import Numeric
from reliabn_gui.model.definitions.table import Table
from reliabn_gui.model.errors import ModelError, TooLargeError
from reliabn_gui.model.life.forms import Slot
from reliabn_gui.model.priors.alpha_factors import AlphaFactors
from reliabn_gui.model.values import FloatArray
from reliabn_gui.model.wording import unused_name

MOST_ENTRIES = 200_000
Fill = Callable[[FloatArray], list[FloatArray]]
"""From values of a parameter, each row in which it stands, as (state, value)."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Knob:
    name: str
    nodes: tuple[str, ...]
    """The user's nodes that use it."""
    value: float
    interval: tuple[float, float] | None = None
    atom: int | None = None
    """These two are None if it is fixed."""
    most: float = 1.0
    is_signed: bool = False

    def coordinate(self, values: FloatArray) -> FloatArray:
        """On a line without ends."""
        with np.errstate(divide="ignore"):
            if self.most < math.inf:
                return special.logit(values / self.most)
            return values if self.is_signed else np.log(values)

    def value_at(self, coordinates: FloatArray) -> FloatArray:
        if self.most < math.inf:
            return self.most * special.expit(coordinates)
        return coordinates if self.is_signed else np.exp(coordinates)

    def ends(self, spread: float) -> tuple[float, float]:
        """A probability near 1 moves as its complement does, and the log of a life as the life."""
        if self.interval:
            return self.interval
        if self.is_signed:
            return self.value + math.log1p(-spread), self.value + math.log1p(spread)
        step = spread * min(self.value, self.most - self.value)
        return self.value - step, self.value + step


@dataclass(frozen=True, kw_only=True, eq=False)
class RowKnob(Knob):
    uses: tuple[tuple[str, int], ...]
    """Nodes of the expanded network, each with a row."""
    fill: Fill
    is_linear: bool = True


@dataclass(frozen=True, kw_only=True, eq=False)
class SlotKnob(Knob):
    uses: tuple[tuple[str, str], ...]
    """Timed parts of the expanded network, each with a slot."""
    slot: Slot


def covaried(row: FloatArray, column: int, values: FloatArray) -> FloatArray:
    """As (state, value). The other entries keep their proportions."""
    rest = np.where(np.arange(len(row)) == column, 0, row)
    result = np.outer(rest / rest.sum(), 1 - values)
    result[column] = values
    return result


def _entries(places: Sequence[tuple[FloatArray, int]], values: FloatArray) -> list[FloatArray]:
    return [covaried(row, column, values) for row, column in places]


class Knobs:
    """Those that stand in some nodes of the expanded network."""

    def __init__(self, posterior: Posterior, names: Iterable[str], level: float, poll: Poll):
        if any(node.hidden_in for node in posterior.source.values()):
            raise ModelError(
                "With every number at its mean, the common-cause groups have no factors left to "
                "vary. Keep the numbers uncertain."
            )
        self._posterior, self._nodes, self._poll = posterior, posterior.nodes, poll
        self._names, self._levels = list(names), ((1 - level) / 2, 0.5, (1 + level) / 2)
        tables = (self._nodes[name].definition for name in self._names)
        count = sum(
            np.count_nonzero(each.rows.values % 1) for each in tables if isinstance(each, Numeric)
        )
        if count > MOST_ENTRIES:
            raise TooLargeError(
                f"{count:,} table entries bear on the target; sensitivity takes {MOST_ENTRIES:,}."
            )

    def all(self) -> dict[str, Knob]:
        found: dict[str, Knob] = {}
        for kind in (self._uncertain, self._fixed_entries, self._fixed_slots, self._fixed_factors):
            for knob in kind():
                self._poll()
                name = unused_name(knob.name, found)
                found[name] = knob if name == knob.name else replace(knob, name=name)
        return found

    def _users(self, names: Iterable[str]) -> tuple[str, ...]:
        groups = self._posterior.source.groups
        each = (groups.get(self._nodes[name].hidden_in, (name,)) for name in names)
        return tuple(dict.fromkeys(name for own in each for name in own))

    def _slot(self, name: str, key: str) -> Slot:
        return next(slot for slot in self._nodes.timed[name].form.slots if slot.key == key)

    def _uncertain(self) -> Iterator[Knob]:
        atoms = self._posterior.atoms
        entries: dict[int, list[tuple[str, int, int]]] = {}
        slots: dict[int, list[tuple[str, str]]] = {}
        for name in self._names:
            if (table := atoms.of_rows.get(name)) is not None:
                for row, column in np.argwhere(table >= 0).tolist():
                    entries.setdefault(int(table[row, column]), []).append((name, row, column))
            for key, atom in atoms.of_parts.get(name, {}).items():
                slots.setdefault(atom, []).append((name, key))
        for each in self._posterior.quantities.values():
            unknown = atoms.unknowns[atoms.unknown_of[each.atom]]
            if uses := slots.get(each.atom):
                low, median, high = self._posterior.estimate(each.atom, self._levels).quantiles
                slot = self._slot(*uses[0])
                yield SlotKnob(
                    name=each.name,
                    nodes=self._users(name for name, _ in uses),
                    value=median,
                    interval=(low, high),
                    atom=each.atom,
                    most=slot.most,
                    is_signed=all(self._slot(*use).signed for use in uses),
                    uses=tuple(uses),
                    slot=slot,
                )
            elif unknown.prior and isinstance(law := unknown.prior.distribution, AlphaFactors):
                roots = {name: 0 for a in unknown.atoms for name, _, _ in entries.get(a, ())}
                if roots:
                    fill = self._alpha(law, unknown.atoms, each.atom, list(roots))
                    yield self._probability(each, tuple(roots.items()), fill, is_linear=False)
            elif own := entries.get(each.atom):
                rows = [(rows_of(self._nodes, name).values[r], c) for name, r, c in own]
                places = tuple((name, row) for name, row, _ in own)
                yield self._probability(each, places, partial(_entries, rows), is_linear=True)

    def _probability(
        self, quantity: Quantity, uses: tuple[tuple[str, int], ...], fill: Fill, is_linear: bool
    ) -> Knob:
        estimate = self._posterior.estimate(quantity.atom, self._levels[::2])
        return RowKnob(
            name=quantity.name,
            nodes=self._users(name for name, _ in uses),
            value=estimate.mean,
            interval=(estimate.quantiles[0], estimate.quantiles[1]),
            atom=quantity.atom,
            uses=uses,
            fill=fill,
            is_linear=is_linear,
        )

    def _alpha(self, law: AlphaFactors, own: range, atom: int, roots: Sequence[str]) -> Fill:
        means = np.array([self._posterior.estimate(a, ()).mean for a in own[: law.size]])
        of_rows = self._posterior.atoms.of_rows

        def fill(values: FloatArray) -> list[FloatArray]:
            alphas = covaried(means, atom - own.start, values)
            shares = law.numerators @ alphas / (law.weights @ alphas)
            return [shares[of_rows[name][0] - own.start - law.size] for name in roots]

        return fill

    def _fixed_entries(self) -> Iterator[Knob]:
        for name in self._names:
            node = self._posterior.priors[name]
            if node.hidden_in or not isinstance(definition := node.definition, Numeric):
                continue
            family, values = self._nodes.family(name), definition.rows.values
            layout, states = definition.layout(family), definition.columns(family)
            is_free = (np.count_nonzero(values, axis=1) > 1) & ~definition.rows.doubts.uncertain
            for row in np.flatnonzero(is_free).tolist():
                columns = np.flatnonzero(values[row]).tolist()
                if len(columns) == 2:
                    failing = [c for c in columns if states[c] in node.failure_states]
                    columns = (failing or columns)[:1]
                condition = layout.condition(row).replace(" = ", "=")
                for column in columns:
                    if values[row, column] == 1:  # its complement is lost in rounding
                        column = int(np.where(values[row] < 1, values[row], 0).argmax())
                    yield RowKnob(
                        name=f"P({name}={states[column]}{condition and ' | '}{condition})",
                        nodes=(name,),
                        value=float(values[row, column]),
                        uses=((name, row),),
                        fill=partial(_entries, [(values[row], column)]),
                    )

    def _fixed_slots(self) -> Iterator[Knob]:
        """The events of a common-cause group all have their members' law."""
        copies: dict[tuple[str, bool], list[str]] = {}
        for name in filter(self._nodes.timed.__contains__, self._names):
            group = self._nodes[name].hidden_in
            copies.setdefault((group or name, bool(group)), []).append(name)
        for (title, _), names in copies.items():
            part = self._nodes.timed[names[0]]
            for slot in part.form.slots:
                value = part.values[slot.key]
                if not isinstance(value, float) or slot.is_switch:
                    continue
                if slot.signed or 0 < value < slot.most:
                    yield SlotKnob(
                        name=f"{title}.{slot.key}",
                        nodes=self._users(names),
                        value=value,
                        most=slot.most,
                        is_signed=slot.signed,
                        uses=tuple((name, slot.key) for name in names),
                        slot=slot,
                    )

    def _fixed_factors(self) -> Iterator[Knob]:
        """A group's fixed numbers are multiplied into one root of each of its events."""
        source, relevant = self._posterior.source, set(self._names)
        sizes: dict[str, dict[str, int]] = {}
        for event, failed in source.common_events.items():
            for name in (event, *self._nodes[event].parents) if event in relevant else ():
                if self._nodes[name].notes == "share" and not self._nodes[name].parents:
                    sizes.setdefault(self._nodes[name].hidden_in, {})[name] = len(failed)
        for title, roots in sizes.items():
            group, members = source.get_group(title), source.groups[title]
            first, total = source[members[0]], 1.0
            if isinstance(table := first.definition, Table) and not table.uncertainty:
                total = float(table.rows.values[0, first.failing.index(True)])
            shares = _Shares(group, len(members), total, list(roots.values()), first.failing)
            for key, place, value, most in shares.numbers():
                yield RowKnob(
                    name=f"{title}.{key}",
                    nodes=members,
                    value=value,
                    most=most,
                    uses=tuple((name, 0) for name in roots),
                    fill=partial(shares.rows, place),
                    is_linear=False,
                )


@dataclass(frozen=True)
class _Shares:
    group: CommonCause
    members: int
    total: float
    """Q if that is a fixed probability, and otherwise 1."""
    sizes: Sequence[int]
    failing: Sequence[bool]

    @property
    def _is_greek(self) -> bool:
        return self.group.method in ("beta", "mgl")

    def numbers(self) -> Iterator[tuple[str, int | None, float, float]]:
        """Each with its name, its place among the factors, its value and its upper bound."""
        if 0 < self.total < 1:
            yield "Q", None, self.total, 1.0
        group = self.group
        most = 1.0 if self._is_greek else math.fsum(group.means)
        free = [
            (place, factor)
            for place, factor in enumerate(() if group.alphas else group.factors)
            if isinstance(factor, float) and 0 < factor < most
        ]
        for place, factor in free:
            letter = "phi" if group.method == "phi" else "alpha"
            yield GREEK[place] if self._is_greek else f"{letter}{place + 1}", place, factor, most

    def rows(self, place: int | None, values: FloatArray) -> list[FloatArray]:
        chances = np.array([self._chances(place, value) for value in values.tolist()]).T
        return [np.array([1 - p, p])[np.array(self.failing, np.intp)] for p in chances]

    def _chances(self, place: int | None, value: float) -> list[float]:
        group, factors = self.group, list(self.group.factors)
        if place is not None and self._is_greek:
            factors[place] = value
        elif place is not None:
            whole = math.fsum(group.means)
            shares = covaried(np.array(group.means), place, np.array([value / whole]))
            scale = 1.0 if group.method == "alpha" else whole  # that method divides by the sum
            factors = np.minimum(scale * shares[:, 0], 1).tolist()
        by_size = replace(group, factors=factors).multipliers(self.members)
        total = value if place is None else self.total
        return [total * by_size[size].constant for size in self.sizes]
