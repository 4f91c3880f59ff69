"""From the statements of a static Galileo tree to a model."""

import re

from reliabn_gui.formats.galileo.syntax import EventStatement, GateStatement, parse
from reliabn_gui.formats.trees import (
    AND,
    OR,
    Helpers,
    Remarks,
    chance,
    decimal,
    event,
    joined,
    settings_for,
)
from reliabn_gui.model.definitions.base import Definition
from reliabn_gui.model.definitions.gate import Gate
from reliabn_gui.model.definitions.timed import Timed
from reliabn_gui.model.errors import FileError, ModelError, TooLargeError
from reliabn_gui.model.limits import MAX_NODES
from reliabn_gui.model.model import Model
from reliabn_gui.model.nodes import Node
from reliabn_gui.model.wording import listed

_TOP = re.compile(r'(?:^|;)[ \t]*toplevel\s+(?:"[^"\n]*"|[^\s;"]+)\s*;', re.MULTILINE | re.I)
_WITHOUT_EFFECT = {"cov": 1.0, "res": 0.0}
_IGNORED = "Coverage and restoration (cov, res) are not supported, and were left out of {}."
_WEIBULL = "As in Storm, the rate of a Weibull event is taken as its characteristic life in {}."


def recognises(text: str) -> bool:
    return bool(_TOP.search(text))


def read(text: str) -> tuple[Model, list[str]]:
    top, statements = parse(text)
    if len(statements) > MAX_NODES:
        raise TooLargeError(f"A model can have at most {MAX_NODES:,} nodes.")
    gates = [each for each in statements.values() if isinstance(each, GateStatement)]
    if dynamic := [each for each in gates if each.is_dynamic]:
        named = listed(f"{each.name} ({each.keyword}, line {each.line})" for each in dynamic)
        raise FileError(f"Dynamic gates are not supported: {named}.", line=dynamic[0].line)
    remarks = Remarks()
    helpers, made = Helpers(statements, remarks), []
    for each in {top: statements[top], **statements}.values():
        try:
            if isinstance(each, GateStatement):
                made.append(_gate(each, helpers))
            else:
                made.append(event(each.name, _law(each, remarks)))
        except ModelError as error:
            raise FileError(f"{each.name}: {error}", line=each.line) from None
    nodes = joined([*made, *helpers.nodes], {n: ("", each.line) for n, each in statements.items()})
    notes, behind = list(remarks), set(nodes.with_ancestors([top]))
    if apart := [name for name in statements if name not in behind]:
        notes.append(f"The top event is {top}, which does not depend on {listed(apart)}.")
    if nodes.timed:
        notes.append("Galileo files hold no mission time or unit, so the time is set to 1 hour.")
    return Model(nodes=nodes, settings=settings_for(1.0)), notes


def _gate(statement: GateStatement, helpers: Helpers) -> Node:
    name, _, keyword, inputs, k = statement
    if keyword not in ("and", "or") and k is None:
        raise ModelError(f"There is no {keyword!r} gate.")
    if len(inputs) < (k or 1):
        raise ModelError(f"The gate needs {k or 1} or more inputs, and has {len(inputs)}.")
    gate = Gate("k-of-n", k) if k is not None else AND if keyword == "and" else OR
    return event(name, gate, helpers.inputs(name, gate, inputs))


def _law(statement: EventStatement, remarks: Remarks) -> Definition:
    given = {key: decimal(text, f"Its {key}") for key, text in statement.values.items()}
    given.pop("dorm", None)  # it acts only under a spare gate
    if given.pop("repl", 1) != 1:
        raise ModelError("Replicated events (repl) are not supported.")
    for key, neutral in _WITHOUT_EFFECT.items():
        if given.pop(key, neutral) != neutral:
            remarks.add(_IGNORED, statement.name)
    match sorted(given):
        case ["prob"] if 0 <= given["prob"] <= 1:
            return chance(given["prob"])
        case ["prob"]:
            raise ModelError(f"{given['prob']:g} is not a probability.")
        case ["lambda"] | ["lambda", "phases"]:
            rate, phases = given["lambda"], given.get("phases", 1.0)
            if rate < 0:
                raise ModelError("Its lambda cannot be negative.")
            if phases < 1 or not phases.is_integer():
                raise ModelError("Its phases must be a whole number from 1 up.")
            if rate and phases > 1:
                return Timed("gamma", shape=phases, scale=1 / rate)
            return Timed("exponential", rate=rate) if rate else chance(0.0)
        case ["rate", "shape"]:
            remarks.add(_WEIBULL, statement.name)
            return Timed("weibull", shape=given["shape"], scale=given["rate"])
        case ["mean", "stddev"]:
            return Timed("lognormal", mu=given["mean"], sigma=given["stddev"])
    raise ModelError(
        "An event takes prob, lambda, lambda and phases, rate and shape, or mean and stddev; "
        f"this one has {listed(given) or 'none of them'}."
    )
