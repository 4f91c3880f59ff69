"""Galileo gives a dormancy to each event, and the model gives one to each spare."""

from collections.abc import Iterable, Mapping

from reliabn_gui.formats.galileo.syntax import EventStatement, GateStatement, Statement
from reliabn_gui.formats.trees import Remarks, decimal
from reliabn_gui.model.errors import FileError, ModelError
from reliabn_gui.model.wording import listed

IMPLIED = {"csp": 0.0, "hsp": 1.0, "wsp": None, "spare": None}
"""By the keyword of a spare gate."""
_CONTRADICTED = "As in Storm, dorm decides how a spare waits, although it contradicts the gate: {}."
_BY_GATE = "These spares have no dorm, and are cold or hot as their gates say: {}."
_HOT = "These spares have no dorm. As in Storm, they age while they wait as if in use: {}."


def dormancies(statements: Mapping[str, Statement], remarks: Remarks) -> dict[str, float]:
    """Of every spare."""
    users: dict[str, list[GateStatement]] = {}
    for gate in statements.values():
        if isinstance(gate, GateStatement) and gate.keyword in IMPLIED:
            for spare in gate.inputs[1:]:
                users.setdefault(spare, []).append(gate)
    found = {}
    for spare, gates in users.items():
        events = _events(statements[spare], statements)
        values = {each.name: _of_event(each, gates, remarks) for each in events}
        if len(set(values.values())) > 1:
            each = listed(f"{name} has {value:g}" for name, value in values.items())
            cause = f"All events of the spare {spare} must have one dorm, but {each}."
            raise FileError(cause, line=statements[spare].line)
        found[spare] = next(iter(values.values()), 1.0)
    return found


def _events(spare: Statement, statements: Mapping[str, Statement]) -> Iterable[EventStatement]:
    reached, seen = [spare], {spare.name}
    for each in reached:
        if isinstance(each, EventStatement):
            yield each
        elif each.keyword in IMPLIED:
            cause = f"The spare {spare.name} has spares of its own, which is not supported."
            raise FileError(cause, line=each.line)
        else:
            reached += [statements[name] for name in each.inputs if name not in seen]
            seen.update(each.inputs)


def _of_event(event: EventStatement, gates: list[GateStatement], remarks: Remarks) -> float:
    implied = {g.name: value for g in gates if (value := IMPLIED[g.keyword]) is not None}
    if "dorm" not in event.values:
        if len(set(implied.values())) > 1:
            cause = f"{event.name} is both a cold and a hot spare, in {listed(implied)}."
            raise FileError(f"{cause} Give it a dorm.", line=event.line)
        remarks.add(_BY_GATE if implied else _HOT, event.name)
        return next(iter(implied.values()), 1.0)
    try:
        dormancy = decimal(event.values["dorm"], "Its dorm")
        if not 0 <= dormancy <= 1:
            raise ModelError(f"Its dorm is {dormancy:g}, and must lie from 0 (cold) to 1 (hot).")
    except ModelError as error:
        raise FileError(f"{event.name}: {error}", line=event.line) from None
    for gate in gates:
        if implied.get(gate.name, dormancy) != dormancy:
            where = f"{gate.name} ({gate.keyword}, line {gate.line})"
            remarks.add(_CONTRADICTED, f"{event.name} has dorm={dormancy:g} under {where}")
    return dormancy
