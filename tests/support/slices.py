"""Dynamic networks: the reference cases, and random ones."""

import reliabn_gui as rb

DAMAGE = ("none", "minor", "major", "failed")
NORMAL = [[0.9, 0.08, 0.015, 0.005], [0, 0.85, 0.12, 0.03], [0, 0, 0.8, 0.2], [0, 0, 0, 1]]
HARSH = [[0.7, 0.2, 0.07, 0.03], [0, 0.6, 0.3, 0.1], [0, 0, 0.55, 0.45], [0, 0, 0, 1]]
SEEN = [[0.9, 0.09, 0.01], [0.3, 0.6, 0.1], [0.05, 0.35, 0.6], [0, 0.05, 0.95]]
INSPECTIONS = {
    "L@1": "normal",
    "Y@1": "quiet",
    "L@2": "harsh",
    "Y@2": "warning",
    "L@4": "normal",
    "Y@4": "warning",
}


def damage_index(slices=20):
    model = rb.add_node(rb.Model(), "L", rb.Table([0.7, 0.3]), states=["normal", "harsh"])
    model = rb.add_damage_index(model, "D", states=DAMAGE, parents=["L"])
    later = [row for pair in zip(NORMAL, HARSH, strict=True) for row in pair]
    model = rb.set_definition(model, "D", rb.Table([[0.9, 0.1, 0, 0]] * 2 + later))
    states = ["quiet", "warning", "alarm"]
    model = rb.add_node(model, "Y", rb.Table(SEEN), parents=["D"], states=states)
    return rb.set_slices(model, slices)


def flat_damage_chain():
    """It starts undamaged, and each row has a flat prior over the same and worse states."""
    model = rb.add_damage_index(rb.Model(), "D", states=DAMAGE)
    for row in range(3):
        model = rb.set_prior(model, "D", rb.Dirichlet([0] * row + [1] * (4 - row)), row=row + 1)
    return model


def random_dynamic(rng, slices=4, size=5):
    """Static nodes, gates, noisy gates and tables with zeros, and some arcs between slices."""
    model, statics = rb.Model(), int(rng.integers(0, 3))
    for number in range(size):
        parents = [name for name in model.nodes if rng.random() < 0.4]
        kind = rng.choice(["table", "table", "or", "noisy"]) if parents else "table"
        if kind == "table":
            states = ["Working", "Worn", "Failed"] if rng.random() < 0.4 else ["Working", "Failed"]
            model = rb.add_node(model, f"N{number}", parents=parents, states=states)
        else:
            noisy = rb.NoisyOr(rng.uniform(0.2, 1, len(parents)), 0.05)
            gate = rb.Gate("or") if kind == "or" else noisy
            model = rb.add_node(model, f"N{number}", gate, parents=parents)
    names = list(model.nodes)
    model = rb.set_static(model, names[:statics])
    for _ in range(rng.integers(1, 4)):
        child = str(rng.choice(names[statics:]))
        parent = child if rng.random() < 0.6 else str(rng.choice(names[statics:]))
        if parent not in model.nodes[child].previous:
            model = rb.add_arc(model, parent, child, previous=True)
    for name, node in model.nodes.items():
        if isinstance(node.definition, rb.Table):
            rows = rng.uniform(0.05, 1, node.definition.rows.values.shape)
            rows[:, 1:] *= rng.random(rows[:, 1:].shape) > 0.15
            model = rb.set_definition(model, name, rb.Table(rows / rows.sum(axis=1, keepdims=True)))
    return rb.set_slices(model, slices)


def random_findings(rng, plain, share=0.25):
    """On an unrolled network."""
    found = {}
    for name, node in plain.nodes.items():
        if rng.random() < share:
            state = str(rng.choice(node.states))
            weights = dict(zip(node.states, rng.uniform(0.1, 3, len(node.states)), strict=True))
            found[name] = [state, state, rb.Forced(state), rb.RuledOut(state), weights][
                rng.integers(5)
            ]
    return found
