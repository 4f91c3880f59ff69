"""From Open-PSA files to a model."""

import re
from collections.abc import Sequence

from reliabn_gui.formats import markup
from reliabn_gui.formats.files import Source
from reliabn_gui.formats.trees import Helpers, chance, event
from reliabn_gui.model.definitions.gate import Gate
from reliabn_gui.model.model import Model
from reliabn_gui.model.nodes import Nodes


def recognises(text: str) -> bool:
    return text.lstrip().startswith("<") and bool(re.search(r"<(\w+:)?opsa-mef[\s>/]", text))


def read(sources: Sequence[Source]) -> tuple[Model, list[str]]:
    found = [
        each
        for source in sources
        for container in markup.parse(source.text, source.path).children
        for each in container.children
    ]
    helpers = Helpers([each.required("name") for each in found])

    def formula(owner: str, element: markup.Element) -> tuple[Gate, list[str]]:
        if "name" in element.attributes:
            return Gate("or"), [element.required("name")]
        is_vote = element.tag == "atleast"
        gate = Gate("k-of-n", int(element.required("min"))) if is_vote else Gate(element.tag)
        names = [
            each.attributes.get("name") or helpers.gate(owner, *formula(owner, each))
            for each in element.children
        ]
        return gate, helpers.inputs(owner, gate, names)

    nodes = []
    for each in found:
        name, body = each.required("name"), each.children[-1]
        if each.tag == "define-gate":
            nodes.append(event(name, *formula(name, body)))
        elif (each.tag, body.tag) == ("define-basic-event", "float"):
            nodes.append(event(name, chance(float(body.required("value")))))
        else:
            raise body.error(f"<{body.tag}> is not supported.")
    return Model(nodes=Nodes([*nodes, *helpers.nodes])), []
