"""Building a tree from the top down."""

from reliabn_gui.model.definitions.gate import Gate
from reliabn_gui.model.definitions.noisy import NoisyGate, NoisyMax
from reliabn_gui.model.definitions.ordered import OrderDependent
from reliabn_gui.model.definitions.ranked import Extreme
from reliabn_gui.model.edits import arcs, diagram
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.model import Model
from reliabn_gui.model.nodes import Node
from reliabn_gui.view.canvas.creation import Tool
from reliabn_gui.view.document import Selection
from reliabn_gui.view.workspace import Workspace


def takes_inputs(node: Node) -> bool:
    gates = Gate | NoisyGate | NoisyMax | Extreme | OrderDependent
    return bool(node.parents) or isinstance(node.definition, gates)


def with_input(model: Model, name: str, gate: str) -> Model:
    if not takes_inputs(model.nodes[gate]):
        raise ModelError(f"{gate} is an event, and takes no inputs. Choose a gate.")
    model = arcs.add_arc(model, name, gate)
    return diagram.set_folded(model, (model.diagram.folded or frozenset()) - {gate})


def with_new(model: Model, tool: Tool, gate: str | None) -> Model:
    """Add a node under a gate, or as a further top. It comes last among the nodes.

    A dependency goes under nothing: the node that it is dropped on becomes its trigger.
    """
    model, name = tool.add_node(model)
    if gate is not None and tool.kind == "dependency":
        model, gate = arcs.add_arc(model, gate, name), None
    return diagram.set_top(model, None) if gate is None else with_input(model, name, gate)


def add(workspace: Workspace, tool: Tool, gate: str | None) -> None:
    if (model := workspace.attempt(lambda m: with_new(m, tool, gate))) is not None:
        workspace.document.apply(f"Add {tool.title}", model, Selection((list(model.nodes)[-1],)))


def link(workspace: Workspace, name: str, gate: str) -> None:
    workspace.edit("Link Input", lambda model: with_input(model, name, gate), Selection((gate,)))
