"""A part whose probability of failure depends on time: a lifetime, repair, or ageing."""

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from reliabn_gui.model.definitions.base import Definition, Factor
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.curves import Curve
from reliabn_gui.model.life.forms import FORMS, Form, form_of
from reliabn_gui.model.life.parameter import Parameter, Value, by_name, mapped, within
from reliabn_gui.model.values import FrozenMap
from reliabn_gui.model.variable import Family, Rewiring, StateChange
from reliabn_gui.model.wording import listed


class Timed(Definition):
    """A part that follows a law in time, as in `Timed("weibull", shape=2, scale=500)`."""

    def __init__(self, law: str, /, **values: Value) -> None:
        self.form: Form = form_of(law, values)
        self.values: Mapping[str, Value] = FrozenMap(
            (s.key, s.checked(values[s.key])) for s in self.form.slots
        )
        """In the order of the form's slots."""
        self.unassessed: frozenset[str] = frozenset()
        """The slots that hold a mere placeholder."""
        by_name(self.parameters)

    @classmethod
    def blank(cls, kind: str) -> Self:
        return cls.of_form(next(form for form in FORMS if form.kind == kind))

    @classmethod
    def of_form(cls, form: Form) -> Self:
        return cls(form.law, **{slot.key: slot.default for slot in form.slots}).flagged(form.keys)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Timed) and self._content == other._content

    def __hash__(self) -> int:
        return hash((self.form.law, *self.values))

    def __repr__(self) -> str:
        values = ", ".join(f"{key}={value!r}" for key, value in self.values.items())
        return f"Timed({self.form.law!r}, {values})"

    def __reduce__(self) -> tuple[object, ...]:
        """A form holds functions, which cannot be pickled."""
        return _restored, self._content

    @property
    def _content(self) -> tuple[str, dict[str, Value], frozenset[str]]:
        return self.form.law, dict(self.values), self.unassessed

    @cached_property
    def parameters(self) -> list[Parameter]:
        """All that is uncertain, the arguments of priors included."""
        return list(within(self.values.values()))

    def curve(self, values: Iterable[ArrayLike]) -> Curve:
        return self.form.curve(*(np.asarray(value, float) for value in values))

    def flagged(self, unassessed: Iterable[str]) -> Self:
        result = type(self)(self.form.law, **self.values)
        result.unassessed = frozenset(unassessed)
        for key in result.unassessed.difference(self.values):
            raise ModelError(f"The law {self.form.law!r} has no number called {key!r}.")
        return result

    def with_values(self, values: Mapping[str, Value]) -> Self:
        """Those that are given count as assessed."""
        changed = type(self)(self.form.law, **{**self.values, **values})
        return changed.flagged(self.unassessed.difference(values))

    def mapped(self, change: Callable[[Parameter], Value]) -> Self:
        values = {key: mapped(value, change) for key, value in self.values.items()}
        return self if values == self.values else self.with_values(values).flagged(self.unassessed)

    @property
    def kind(self) -> str:
        return self.form.kind

    def caption(self, family: Family) -> str:
        return self.form.kind

    def explanation(self, family: Family) -> str:
        return self.form.meaning

    def check(self, family: Family) -> None:
        node = family.child
        if family.parents:
            raise ModelError(
                f"{node.name} fails by its own law in time, so it cannot have inputs. "
                "Join it with other causes in a gate or a table."
            )
        if len(node.states) != 2 or len(node.failure_states) != 1:
            raise ModelError(
                f"To follow a law in time, {node.name} needs exactly two states, one of them "
                "marked as failure."
            )

    def warnings(self, family: Family) -> list[str]:
        keys = [key.replace("_", " ") for key in self.values if key in self.unassessed]
        return [f"has its {listed(keys)} not yet assessed"] if keys else []

    def factors(self, family: Family) -> list[Factor]:
        """The engine first puts a table in its place, so that no time is ever assumed."""
        raise ModelError(f"{family.child.name} depends on time, so it has no table of its own.")

    def rewired(self, change: Rewiring) -> Self:
        return self

    def restated(self, family: Family, change: StateChange) -> Self:
        return self


def _restored(law: str, values: Mapping[str, Value], unassessed: frozenset[str]) -> Timed:
    return Timed(law, **values).flagged(unassessed)
