"""Boolean formulas as gates. One that is nested in another becomes a node of its own."""

from reliabn_gui.formats.markup import Element
from reliabn_gui.formats.openpsa.document import (
    BASIC,
    GATE,
    HOUSE,
    Entry,
    Names,
    arguments,
    truth,
    whole_number,
)
from reliabn_gui.formats.trees import AND, NOT, OR, XOR, Helpers
from reliabn_gui.model.definitions.gate import Gate

Formula = tuple[Gate, list[str]]
_REFERENCES = frozenset(("event", GATE, BASIC, HOUSE))
_PLAIN = {"and": AND, "or": OR, "xor": XOR}
_NEGATED = {"nand": AND, "nor": OR}
_COUNTS = {"not": (1,), "imply": (2,)}
_BOUNDS = {"atleast": ("min",), "cardinality": ("min", "max")}
_CONNECTIVES = frozenset((*_PLAIN, *_NEGATED, *_COUNTS, *_BOUNDS, "iff"))


class Formulas:
    def __init__(self, events: Names, helpers: Helpers) -> None:
        self._events, self._helpers = events, helpers

    def of(self, gate: Entry) -> Formula:
        if (body := gate.body) is None:
            raise gate.element.error(f"The gate {gate.name} has no formula.")
        return self._formula(gate, body)

    def _formula(self, owner: Entry, element: Element) -> Formula:
        tag = element.tag
        if tag in _REFERENCES or tag == "constant":
            return OR, [self._input(owner, element)]
        if tag not in _CONNECTIVES:
            raise element.error(f"The gate {owner.name} uses <{tag}>, which is not supported.")
        for key in ("min", "max"):
            if key in element.attributes and key not in _BOUNDS.get(tag, ()):
                raise element.error(f"<{tag}> takes no {key}; <cardinality> takes min and max.")
        names = [self._input(owner, each) for each in arguments(element, *_COUNTS.get(tag, ()))]
        if tag in _PLAIN:
            return self._joined(owner, _PLAIN[tag], names)
        if tag == "not":
            return NOT, names
        if tag in _NEGATED:
            return NOT, [self._node(owner, self._joined(owner, _NEGATED[tag], names))]
        if tag == "imply":
            return self._joined(owner, OR, [self._node(owner, (NOT, names[:1])), names[1]])
        if tag == "iff":  # each link of a chain of them negates the parity
            parity = self._joined(owner, XOR, names)
            return parity if len(names) % 2 else (NOT, [self._node(owner, parity)])
        least = whole_number(element, "min")
        most = whole_number(element, "max") if tag == "cardinality" else len(names)
        if least > min(most, len(names)):
            raise element.error(
                f"The gate {owner.name} asks for at least {least} of its {len(names)} inputs"
                f"{f', and at most {most}' * (most < len(names))}, which cannot be."
            )
        bounds = [self._joined(owner, Gate("k-of-n", least), names)] if least else []
        if most < len(names):
            too_many = self._joined(owner, Gate("k-of-n", most + 1), names)
            bounds.append((NOT, [self._node(owner, too_many)]))
        if len(bounds) == 2:
            return AND, [self._node(owner, each) for each in bounds]
        return bounds[0] if bounds else (OR, [self._helpers.constant(True)])

    def _joined(self, owner: Entry, gate: Gate, names: list[str]) -> Formula:
        return gate, self._helpers.inputs(owner.name, gate, names)

    def _node(self, owner: Entry, formula: Formula) -> str:
        gate, names = formula
        if len(names) == 1 and gate != NOT:
            return names[0]
        return self._helpers.gate(owner.name, gate, names)

    def _input(self, owner: Entry, element: Element) -> str:
        if element.tag not in _REFERENCES and element.tag != "constant":
            return self._node(owner, self._formula(owner, element))
        if element.children:
            arguments(element, 0)
        if element.tag == "constant":
            return self._helpers.constant(truth(element))
        if (found := self._events.find(element, owner.scope)) is None:
            return element.required("name")
        wanted = element.attributes.get("type", element.tag).strip()
        kind = BASIC if found.kind == "member" else found.kind
        if wanted not in ("event", kind):
            raise element.error(
                f"{found.name} is used as a {wanted.replace('-', ' ')}, but defined as a "
                f"{kind.replace('-', ' ')}."
            )
        return found.name
