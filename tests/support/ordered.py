"""Random trees with order-dependent gates, and units that live through them event by event."""

import numpy as np

import reliabn_gui as rb


def tree(parts, *gates):
    """A part is a rate or a definition, and a gate is (name, definition, inputs)."""
    model = rb.Model()
    for name, law in parts.items():
        given = law if isinstance(law, rb.Timed | rb.Table | rb.House) else None
        model = rb.add_node(model, name, given or rb.Timed("exponential", rate=law))
    for name, gate, inputs in gates:
        model = rb.add_node(model, name, gate, parents=list(inputs))
    return model


def random_tree(rng, ageing):
    def law(may_be_constant):
        scale, choice = rng.uniform(0.6, 2.5), rng.random()
        if may_be_constant and choice < 0.15:
            return rb.Table([0.7, 0.3])
        if ageing and choice > 0.5:
            return rb.Timed("weibull", shape=rng.uniform(0.7, 4), scale=scale)
        return 1 / scale

    def some(names, most):
        return [str(each) for each in rng.permutation(names)[: rng.integers(2, most + 1)]]

    parts = {name: law(name not in "YZ") for name in "PQSTAYZ"}
    dormancy = {name: rng.choice([0, 0.4, 1]) for name in "ST"}
    gates = []
    for primary in "PQ"[: rng.integers(1, 3)]:
        spares = some(list("ST"), 2)[: rng.integers(1, 3)]
        gate = rb.Spare(0, [dormancy[spare] for spare in spares])
        gates.append((f"On {primary}", gate, [primary, *spares]))
    if rng.random() < 0.3:
        gates.append(("Sequence", rb.InSequence(), "AY"))
    for number in range(3):
        gate = [rb.PriorityAnd(), rb.PriorityAnd(), rb.Gate("or"), rb.Gate("k-of-n", 2)]
        inputs = some([*"PQSAY", *(name for name, _, _ in gates)], 3)
        gates.append((f"G{number}", gate[rng.integers(4)], inputs))
    for number in range(rng.integers(3)):
        trigger = str(rng.choice([*"PAZ", "G0"]))
        dependents = some([name for name in "PQSTAZ" if name != trigger], 3)
        gates.append((f"F{number}", rb.Dependency(), [trigger, *dependents]))
    return tree(parts, *gates)


def simulated(model, time, count, rng):
    """Whether each node has failed by then, in each of so many units."""
    nodes, units = model.nodes, np.arange(count)
    parts = [name for name in nodes if not nodes[name].parents]
    of_kind = {
        kind: [node for node in nodes.values() if isinstance(node.definition, kind)]
        for kind in (rb.Spare, rb.InSequence, rb.Dependency)
    }
    left = np.array([_life(nodes[name].definition, count, rng) for name in parts])
    event = {name: np.full(count, np.inf) for name in nodes}  # the number of its failure
    using = {gate.name: np.full(count, parts.index(gate.parents[0])) for gate in of_kind[rb.Spare]}

    def is_down(name):
        return event[name] < np.inf

    def is_used(name):
        return np.any([own == parts.index(name) for own in using.values()], axis=0)

    def fail(failing, number):
        for name, fails in zip(parts, failing, strict=True):
            event[name][fails] = number
        for name, node in nodes.items():
            gate, inputs = node.definition, np.array([event[each] for each in node.parents])
            if not node.parents:
                continue
            if isinstance(gate, rb.Spare):
                needy = np.array([*map(is_down, parts)])[using[name], units] & ~is_down(name)
                for spare in node.parents[1:]:
                    takes = needy & ~is_down(spare) & ~is_used(spare)
                    using[name][takes], needy = parts.index(spare), needy & ~takes
                fails = needy
            elif isinstance(gate, rb.PriorityAnd):
                fails = (inputs[:-1] <= inputs[1:]).all(axis=0) & (inputs[-1] < np.inf)
            elif isinstance(gate, rb.Dependency):
                fails = inputs[0] < np.inf
            else:
                is_all = isinstance(gate, rb.InSequence) or gate.logic == "and"
                fails = (inputs < np.inf).sum(axis=0) >= (len(inputs) if is_all else gate.k or 1)
            event[name][fails & ~is_down(name)] = number

    fail(left == 0, 0)
    now = np.zeros(count)
    for number in range(1, len(parts) + 1):
        speeds = np.ones(left.shape)
        for spare, dormancy in nodes.dormancies.items():
            speeds[parts.index(spare)] = np.where(is_used(spare), 1, dormancy)
        for gate in of_kind[rb.InSequence]:
            for earlier, later in zip(gate.parents, gate.parents[1:], strict=False):
                speeds[parts.index(later)] = is_down(earlier)
        with np.errstate(all="ignore"):
            waits = np.where([*map(is_down, parts)], np.inf, left / speeds)
        chosen, wait = waits.argmin(axis=0), waits.min(axis=0)
        for gate in of_kind[rb.Dependency][::-1]:
            for dependent in gate.parents[:0:-1]:
                is_due = is_down(gate.parents[0]) & ~is_down(dependent)
                chosen[is_due], wait[is_due] = parts.index(dependent), 0
        happens = now + wait <= time
        wait = np.where(happens, wait, 0)
        now, left = np.where(happens, now + wait, np.inf), left - wait * speeds
        fail((np.arange(len(parts))[:, None] == chosen) & happens, number)
    return {name: is_down(name) for name in nodes}


def _life(part, count, rng):
    if isinstance(part, rb.Table):
        return np.where(rng.random(count) < part.rows.values[0, 1], 0, np.inf)
    if part.form.law == "weibull":
        return part.values["scale"] * rng.weibull(part.values["shape"], count)
    return rng.exponential(1 / part.values["rate"], count)
