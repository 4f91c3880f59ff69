"""Working out expressions, with deviates and the mission time left open."""

import graphlib
import math
import operator
from collections.abc import Callable, Iterator
from functools import reduce

from reliabn_gui.formats.markup import Element
from reliabn_gui.formats.openpsa import deviates, laws
from reliabn_gui.formats.openpsa.document import Entry, Names, arguments, number, truth
from reliabn_gui.formats.openpsa.terms import (
    Amount,
    BuiltIn,
    Deviate,
    Elapsed,
    Term,
    Uncertain,
    exactly,
    mean_of,
)
from reliabn_gui.formats.trees import Remarks
from reliabn_gui.model.errors import ModelError

HOURS_A_YEAR = 8760.0
_ANGULAR = ("acos", "asin", "atan", "cos", "cosh", "sin", "sinh", "tan", "tanh")
_UNARY = (*_ANGULAR, "exp", "log", "log10", "sqrt", "ceil", "floor")
_COMPARISONS = {"eq": "eq", "df": "ne", "lt": "lt", "gt": "gt", "leq": "le", "geq": "ge"}
_OPERATORS: dict[str, tuple[tuple[int, ...], Callable[..., float]]] = {
    **{name: ((1,), getattr(math, name)) for name in _UNARY},
    **{tag: ((2,), getattr(operator, name)) for tag, name in _COMPARISONS.items()},
    "pi": ((0,), lambda: math.pi),
    "neg": ((1,), operator.neg),
    "abs": ((1,), abs),
    "not": ((1,), operator.not_),
    "pow": ((2,), math.pow),
    "mod": ((2,), lambda a, b: math.fmod(math.trunc(a), math.trunc(b))),
    "add": ((), lambda *given: math.fsum(given)),
    "sub": ((), lambda first, *rest: first - math.fsum(rest)),
    "mul": ((), lambda *given: math.prod(given)),
    "div": ((), lambda *given: reduce(operator.truediv, given)),
    "min": ((), lambda *given: min(given)),
    "max": ((), lambda *given: max(given)),
    "mean": ((), lambda *given: math.fsum(given) / len(given)),
    "and": ((), lambda *given: all(given)),
    "or": ((), lambda *given: any(given)),
}
_UNITS = ("bool", "int", "float", "hours", "hours-1", "demands", "")
_UNCONVERTED = (
    "Units are not converted: numbers count as they stand, with the mission time in hours. "
    "Check that the file itself converts {}."
)


class Expressions:
    def __init__(self, parameters: Names, remarks: Remarks) -> None:
        self._parameters, self._remarks = parameters, remarks
        self._values: dict[str, Term] = {}

    @property
    def unused(self) -> list[str]:
        return [name for name in self._parameters.entries if name not in self._values]

    def value(self, owner: Entry, element: Element) -> Term:
        if element.tag != "float":
            self._prepare(owner, element)
        return self._term(owner, element)

    def _prepare(self, owner: Entry, element: Element) -> None:
        """Work out the parameters behind it first, since a long chain must not recurse."""
        needs: dict[str, list[str]] = {}
        pending = list(self._used(owner, element))
        for entry in pending:
            if entry.name not in needs:
                used = list(self._used(entry, entry.element))
                needs[entry.name] = [each.name for each in used]
                pending += used
        self._parameters.check_complete()
        entries = self._parameters.entries
        try:
            order = list(graphlib.TopologicalSorter(needs).static_order()) if needs else []
        except graphlib.CycleError as error:
            loop = error.args[1]
            shown = " → ".join(loop if len(loop) < 12 else [*loop[:6], "…", *loop[-5:]])
            raise entries[loop[0]].element.error(f"Parameters form a loop: {shown}.") from None
        for name in order:
            self._values[name] = self._defined(entries[name])

    def _used(self, owner: Entry, element: Element) -> Iterator[Entry]:
        pending = [element]
        for each in pending:
            pending += each.children
            found = each.tag == "parameter" and self._parameters.find(each, owner.scope)
            if found and found.name not in self._values:
                yield found

    def _defined(self, entry: Entry) -> Term:
        if (body := entry.body) is None:
            raise entry.element.error(f"The parameter {entry.name} has no value.")
        if (unit := _unit(entry.element)) not in _UNITS:
            self._remarks.add(_UNCONVERTED, f"{entry.name} ({unit})")
        term = self._term(entry, body)
        if isinstance(term, Uncertain):
            term.deviate.names.setdefault((term.factor, term.offset), entry.name)
            return term._replace(named_factor=None if term.offset else term.factor)
        return term

    def _term(self, owner: Entry, element: Element) -> Term:
        try:
            term = self._evaluated(owner, element)
            if isinstance(term, float) and not math.isfinite(term):
                raise OverflowError
        except ModelError as error:
            raise element.error(f"{owner.name}: {error}") from None
        except (ArithmeticError, ValueError):
            cause = f"{owner.name}: <{element.tag}> has no finite value for these arguments."
            raise element.error(cause) from None
        return term

    def _evaluated(self, owner: Entry, element: Element) -> Term:
        tag = element.tag
        if tag in ("float", "int", "bool", "parameter", "system-mission-time"):
            arguments(element, 0)
            return self._leaf(owner, element)
        if tag in ("ite", "switch"):
            return self._term(owner, self._branch(owner, element))
        if tag == "histogram":
            lowest, *bins = arguments(element)
            if not bins or any(each.tag != "bin" for each in bins):
                raise ModelError("A histogram takes its lower bound, and then one or more <bin>.")
            parts = [lowest, *(part for each in bins for part in arguments(each, 2))]
        elif tag in _OPERATORS:
            parts = arguments(element, *_OPERATORS[tag][0])
        elif counts := deviates.COUNTS.get(tag) or laws.COUNTS.get(tag):
            parts = arguments(element, *counts)
        else:
            name = element.attributes.get("name", "")
            raise ModelError(f"<{tag}>{f' {name}' * bool(name)} is not supported.")
        terms = [self._term(owner, part) for part in parts]
        if tag in _OPERATORS:
            is_open = not all(isinstance(each, float) for each in terms)
            if is_open and (exact := exactly(tag, terms)) is not None:
                return exact
            return float(_OPERATORS[tag][1](*(self.fixed(owner, each) for each in terms)))
        if tag in laws.COUNTS:
            *given, time = terms
            amounts = tuple(self._amount(owner, each) for each in given)
            law = BuiltIn(
                tag, amounts, time if isinstance(time, Elapsed) else self._amount(owner, time)
            )
            is_fixed = all(isinstance(each, float) for each in (*amounts, law.time))
            return laws.at_means(law) if is_fixed else law
        amounts = tuple(self._amount(owner, each) for each in terms)
        family, mean = deviates.checked(tag, list(map(mean_of, amounts)))
        shared_as = owner.name if owner.kind == "parameter" else ""
        return Uncertain(Deviate(family, list(amounts), mean, shared_as)) if family else mean

    def _leaf(self, owner: Entry, element: Element) -> Term:
        unit = _unit(element)
        if element.tag == "system-mission-time":
            if unit not in ("", "hours", "years"):
                raise ModelError(f"The mission time is in hours or years, not in {unit}.")
            return Elapsed(1 / HOURS_A_YEAR if unit == "years" else 1.0)
        if element.tag != "parameter":
            if unit not in _UNITS:
                self._remarks.add(_UNCONVERTED, f"{owner.name} ({unit})")
            return float(truth(element)) if element.tag == "bool" else number(element)
        entry = self._parameters.find(element, owner.scope)
        assert entry is not None
        if unit and unit != (defined := _unit(entry.element)):
            raise ModelError(
                f"{entry.name} is asked for in {unit}, but defined in {defined or 'no unit'}."
            )
        return self._values[entry.name]

    def _branch(self, owner: Entry, element: Element) -> Element:
        if element.tag == "ite":
            *only, otherwise = arguments(element, 3)
            cases = [only]
        else:
            *given, otherwise = arguments(element)
            if any(each.tag != "case" for each in given):
                raise ModelError("A switch takes its <case> elements, and then one value.")
            cases = [arguments(each, 2) for each in given]
        for condition, value in cases:
            if self.fixed(owner, self._term(owner, condition)):
                return value
        return otherwise

    def _amount(self, owner: Entry, term: Term) -> Amount:
        return self.fixed(owner, term) if isinstance(term, Elapsed | BuiltIn) else term

    def fixed(self, owner: Entry, term: Term) -> float:
        """A plain number, at the cost of any uncertainty."""
        if isinstance(term, Elapsed) or (
            isinstance(term, BuiltIn) and isinstance(term.time, Elapsed)
        ):
            raise ModelError(laws.NO_LAW)
        if not isinstance(term, float):
            self._remarks.add(deviates.AT_MEAN, owner.name)
        return laws.at_means(term) if isinstance(term, BuiltIn) else mean_of(term)


def _unit(element: Element) -> str:
    return element.attributes.get("unit", "").strip()
