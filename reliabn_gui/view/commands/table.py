"""The one table of commands, from which menus, toolbar, shortcuts and the finder are made."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtWidgets import QMenu

from reliabn_gui.formats import registry
from reliabn_gui.model.data.tallies import Tests, Totals
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.view import editing
from reliabn_gui.view.canvas.arrange import Edge
from reliabn_gui.view.canvas.creation import TOOLS, Tool
from reliabn_gui.view.commands import (
    analysis,
    clipboard,
    data,
    evidence,
    figures,
    files,
    help,
    network,
    tree,
    uncertainty,
)
from reliabn_gui.view.commands.context import Context
from reliabn_gui.view.dialogs.removal import delete
from reliabn_gui.view.dialogs.settings import edit_settings
from reliabn_gui.view.dialogs.time import open_time_settings
from reliabn_gui.view.dialogs.uncertainty import SampleSizeDialog
from reliabn_gui.view.elicitation.calibration_dialog import CalibrationDialog
from reliabn_gui.view.elicitation.failure_records import FailureRecordsDialog
from reliabn_gui.view.elicitation.two_questions import TwoQuestionsDialog
from reliabn_gui.view.groups.dialog import open_group
from reliabn_gui.view.panels.scenarios import save_scenario

Condition = Callable[[Context], object]


def _always(_: Context) -> bool:
    return True


@dataclass(frozen=True)
class Command:
    title: str
    run: Callable[[Context], object]
    shortcuts: tuple[str, ...] = ()
    enabled: Condition = _always
    checked: Condition | None = None
    icon: str = ""
    on_canvas: bool = False
    """Its shortcut works only while the canvas has the focus, as editors need the same keys."""
    detail: Callable[[Context], str] | None = None
    """Words to add to the title in menus."""
    tip: str = ""


@dataclass(frozen=True)
class Menu:
    title: str
    entries: "tuple[Command | Menu | None, ...]" = ()
    """None is a separator."""
    fill: Callable[[Context, QMenu], None] | None = None
    """Makes the entries each time that the menu opens."""
    enabled: Condition = _always


def _has_nodes(c: Context) -> object:
    return c.workspace.model.nodes


def _has_timed_parts(c: Context) -> object:
    return c.workspace.model.nodes.timed


def _selects(count: int) -> Condition:
    return lambda c: len(c.workspace.selection.keys) >= count


def _one_node(c: Context) -> object:
    return c.workspace.selection.single_node


def _some_nodes(c: Context) -> object:
    return c.workspace.selection.nodes


def _in_network(condition: Condition) -> Condition:
    return lambda c: not tree.is_shown(c) and condition(c)


def _add(tool: Tool) -> Command:
    enabled = _always if tool.kind else _in_network(_always)
    return Command(tool.title, lambda c: c.canvas.put(tool), enabled=enabled)


def _align(title: str, edge: Edge) -> Command:
    return Command(title, partial(network.align, edge=edge), enabled=_in_network(_selects(2)))


def _example(name: str) -> Command:
    return Command(name, partial(files.open_source, source=registry.EXAMPLE_PREFIX + name))


def _table_dialog(title: str, dialog: type[TwoQuestionsDialog | FailureRecordsDialog]) -> Command:
    return Command(
        title,
        lambda c: dialog(c.window, c.workspace, c.workspace.selection.nodes[0]).open(),
        (),
        uncertainty.has_small_table,
    )


def _look_switch(title: str, setting: str) -> Command:
    def is_on(c: Context) -> bool:
        return bool(getattr(c.workspace.look, setting))

    return Command(
        title,
        lambda c: c.workspace.preferences.change_look(**{setting: not is_on(c)}),
        checked=is_on,
    )


OPEN = Command("Open…", files.choose_and_open, ("Ctrl+O",), icon="folder-open-outline")
SAVE = Command("Save", files.save, ("Ctrl+S",), icon="content-save-outline")
EXPORT_PLOT = Command(
    "Export Plot…", lambda c: figures.export(c, "plot", figures.plot), ("Ctrl+E",), _has_nodes
)
COPY_PLOT = Command(
    "Copy Plot as Image", lambda c: figures.copy(c, "plot", figures.plot), (), _has_nodes
)
EXPORT_DIAGRAM = Command(
    "Export Diagram…", lambda c: figures.export(c, "diagram", figures.diagram), (), _has_nodes
)
COPY_DIAGRAM = Command(
    "Copy Diagram as Image", lambda c: figures.copy(c, "diagram", figures.diagram), (), _has_nodes
)
UNDO = Command(
    "Undo",
    lambda c: c.workspace.document.undo(),
    ("Ctrl+Z",),
    lambda c: c.workspace.document.undo_label,
    icon="undo",
    detail=lambda c: c.workspace.document.undo_label,
)
REDO = Command(
    "Redo",
    lambda c: c.workspace.document.redo(),
    ("Ctrl+Shift+Z", "Ctrl+Y"),
    lambda c: c.workspace.document.redo_label,
    icon="redo",
    detail=lambda c: c.workspace.document.redo_label,
)
CUT = Command("Cut", clipboard.cut, ("Ctrl+X",), _selects(1), on_canvas=True)
COPY = Command("Copy", clipboard.copy, ("Ctrl+C",), _selects(1), on_canvas=True)
PASTE = Command("Paste", clipboard.paste, ("Ctrl+V",), on_canvas=True)
DUPLICATE = Command("Duplicate", clipboard.duplicate, ("Ctrl+D",), _selects(1), on_canvas=True)
DELETE = Command(
    "Delete",
    lambda c: delete(c.window, c.workspace, c.workspace.selection),
    ("Del", "Backspace"),
    lambda c: c.workspace.selection,
    on_canvas=True,
)
RENAME = Command("Rename", lambda c: c.canvas.edit_in_place(), ("F2",), _selects(1), on_canvas=True)
SELECT_ALL = Command("Select All", network.select_all, ("Ctrl+A",), on_canvas=True)
FIT = Command(
    "Zoom to Fit", lambda c: c.canvas.fit_all(), ("Ctrl+0",), icon="fit-to-screen-outline"
)
COMPACT = Command(
    "Compact Nodes",
    network.toggle_compact,
    ("Ctrl+B",),
    _in_network(_has_nodes),
    network.are_compact,
)
ARRANGE = Command(
    "Arrange", network.lay_out, ("Ctrl+L",), _in_network(_has_nodes), icon="sitemap-outline"
)
GROUP = Command(
    "Common-Cause Group…",
    lambda c: open_group(c.window, c.workspace, c.workspace.selection.nodes),
    (),
    lambda c: any(not c.workspace.model.nodes[n].parents for n in c.workspace.selection.nodes),
)
CONNECT = Command(
    "Connect to Last Selected",
    network.connect_selected,
    ("Ctrl+J",),
    lambda c: len(c.workspace.selection.nodes) > 1,
)
ALIGN = Menu(
    "Align",
    (
        _align("Left Edges", "left"),
        _align("Centres", "centre"),
        _align("Right Edges", "right"),
        None,
        _align("Tops", "top"),
        _align("Middles", "middle"),
        _align("Bottoms", "bottom"),
        None,
        Command(
            "Space Evenly Across",
            partial(network.distribute, across=True),
            (),
            _in_network(_selects(3)),
        ),
        Command(
            "Space Evenly Down",
            partial(network.distribute, across=False),
            (),
            _in_network(_selects(3)),
        ),
    ),
    enabled=_in_network(_selects(2)),
)
TREE = Command(
    "Fault Tree",
    tree.toggle,
    ("Ctrl+G",),
    checked=tree.is_shown,
    icon="file-tree-outline",
    tip="Show the model as a fault tree, or as a network",
)
FOLD_ALL = (
    Command("Unfold All", partial(tree.fold_all, fold=False), ("Ctrl+]",), tree.has_gates),
    Command("Fold All", partial(tree.fold_all, fold=True), ("Ctrl+[",), tree.has_gates),
    Command(
        "Show Whole Tree",
        lambda c: c.views.tree.show_only(None),
        ("Ctrl+Shift+H",),
        lambda c: tree.is_shown(c) and c.workspace.model.diagram.top,
    ),
)
FOLD = (
    Command("Fold or Unfold", tree.fold_selected, ("F",), tree.selects_branch, on_canvas=True),
    Command(
        "Unfold All Below",
        partial(tree.fold_selected, unfold_below=True),
        ("Shift+F",),
        tree.selects_branch,
        on_canvas=True,
    ),
    Command(
        "Show Only This Subtree",
        lambda c: c.views.tree.show_only(c.workspace.selection.single_node),
        (),
        tree.selects_branch,
    ),
)
INPUTS = (
    Menu("Add Input", fill=tree.fill_inputs, enabled=tree.can_take_inputs),
    Command("Link Existing Input…", tree.link_input, (), tree.can_take_inputs),
    Command("Detach from Gate", tree.detach, (), tree.selects_input),
)
GATE = (
    Menu("Gate Type", fill=tree.fill_gate_types, enabled=tree.selects_gate),
    Command("Convert to Table", tree.convert_to_table, (), tree.selects_gate),
    Command("Make Noisy", tree.make_noisy, (), tree.selects_gate),
)
TIME = Command("Time…", lambda c: open_time_settings(c.window, c.workspace))
FINDINGS = (
    Menu("Observe", fill=evidence.fill_observe, enabled=_one_node),
    Menu("Rule Out", fill=evidence.fill_rule_out, enabled=_one_node),
    Menu("Force", fill=evidence.fill_force, enabled=_one_node),
    Command("Likelihood…", evidence.enter_likelihood, (), _one_node),
    Command(
        "Retract",
        lambda c: editing.retract(c.workspace, c.workspace.selection.nodes),
        ("Ctrl+R",),
        lambda c: c.workspace.model.evidence.keys() & c.workspace.selection.nodes,
    ),
)
RETRACT_ALL = Command(
    "Retract All",
    lambda c: editing.retract(c.workspace, list(c.workspace.model.evidence)),
    ("Ctrl+Shift+R",),
    lambda c: c.workspace.model.evidence,
)
ELICIT = Command("Elicit…", lambda c: c.table.elicit_current(), ("Ctrl+U",), uncertainty.has_rows)
ADD_TESTS = Command("Add Tests…", data.add_tests, ("Ctrl+T",), _one_node)
ADD_LIFETIMES = Command(
    "Add Lifetimes…", data.add_lifetimes, ("Ctrl+Shift+T",), data.selects_timed_node
)
SYSTEM_PRIOR = Command("System Prior…", data.system_prior, (), _one_node)
NEW_DATA = (
    Command("Import Data…", data.choose_and_import, ("Ctrl+I",), _has_nodes),
    Command("Paste Data…", data.paste, (), _has_nodes),
    None,
    Command("New Table of Tests", partial(data.new_tallies, kind=Tests), (), _has_nodes),
    Command("New Records", data.new_records, (), _has_nodes),
    Command("New Sensor Totals", partial(data.new_tallies, kind=Totals), (), _has_nodes),
    Command("New Lifetimes", data.new_lifetimes, (), _has_timed_parts),
    Command("New Experts’ Rates", data.new_rates, (), _has_timed_parts),
    Command("Simulate Records…", data.simulate, (), _has_nodes),
)
USE_AS_TOP = Command("Analyse as Top Event", analysis.use_as_top, (), analysis.selects_top)
CUT_SETS_WITH = Command(
    "Cut Sets with This Event",
    lambda c: c.cut_sets.filter_by_selected(),
    (),
    analysis.selects_event,
)
COPY_TABLE = Command("Copy Table", analysis.copy_table, (), _has_nodes)
EXPORT_TABLE = Command("Export Table…", analysis.export_table, (), _has_nodes)

MENU_BAR = (
    Menu(
        "&File",
        (
            Command("New", files.new, ("Ctrl+N",)),
            OPEN,
            Menu(
                "Open Recent",
                fill=files.fill_recent,
                enabled=lambda c: c.workspace.preferences.recent_files,
            ),
            None,
            SAVE,
            Command("Save As…", files.save_as, ("Ctrl+Shift+S",)),
            None,
            Command("Export Model…", files.export_model, (), _has_nodes),
            EXPORT_DIAGRAM,
            EXPORT_PLOT,
            Command(
                "Export Row’s Distribution…",
                lambda c: figures.export(c, "distribution", figures.row_distribution),
                (),
                lambda c: c.workspace.selection.single_node in c.workspace.model.nodes.uncertain,
            ),
            None,
            Command("Quit", lambda c: c.window.close(), ("Ctrl+Q",)),
        ),
    ),
    Menu(
        "&Edit",
        (
            *(UNDO, REDO, None),
            *(CUT, COPY, PASTE, DUPLICATE, DELETE, RENAME, None),
            *(COPY_DIAGRAM, COPY_PLOT, None),
            SELECT_ALL,
            Command(
                "Select Ancestors",
                partial(network.select_related, related=Nodes.with_ancestors),
                (),
                _some_nodes,
            ),
            Command(
                "Select Descendants",
                partial(network.select_related, related=Nodes.with_descendants),
                (),
                _some_nodes,
            ),
            Command("Find…", lambda c: c.finder.setFocus(), ("Ctrl+K", "Ctrl+F")),
            None,
            Command("Settings…", lambda c: edit_settings(c.window, c.workspace)),
        ),
    ),
    Menu(
        "&View",
        (
            *(TREE, *FOLD, *FOLD_ALL, None),
            Command(
                "Zoom In", lambda c: c.canvas.zoom_to(c.canvas.zoom * 1.25), ("Ctrl++", "Ctrl+=")
            ),
            Command("Zoom Out", lambda c: c.canvas.zoom_to(c.canvas.zoom / 1.25), ("Ctrl+-",)),
            Command("Actual Size", lambda c: c.canvas.zoom_to(1), ("Ctrl+1",)),
            FIT,
            Command(
                "Zoom to Selection",
                lambda c: c.canvas.fit(c.canvas.bounds(c.workspace.selection.keys)),
                ("Ctrl+2",),
                _selects(1),
            ),
            None,
            COMPACT,
            _look_switch("Log Scale", "log_scale"),
            _look_switch("Dark Theme", "dark"),
        ),
    ),
    Menu(
        "&Network",
        (
            Menu("Add", tuple(map(_add, TOOLS))),
            CONNECT,
            *INPUTS,
            GROUP,
            None,
            *GATE,
            None,
            ARRANGE,
            ALIGN,
            None,
            TIME,
        ),
    ),
    Menu(
        "Ev&idence",
        (
            *FINDINGS,
            RETRACT_ALL,
            None,
            Menu(
                "Apply Scenario",
                fill=evidence.fill_scenarios,
                enabled=lambda c: c.workspace.model.scenarios,
            ),
            Command("Save as Scenario…", lambda c: save_scenario(c.window, c.workspace)),
            None,
            Command(
                "Pause Updates",
                lambda c: c.workspace.results.set_paused(not c.workspace.results.paused),
                checked=lambda c: c.workspace.results.paused,
            ),
        ),
    ),
    Menu(
        "&Uncertainty",
        (
            ELICIT,
            Command(
                "Elicit Rows Not Yet Assessed…", uncertainty.elicit_first_unassessed, (), _has_nodes
            ),
            None,
            _table_dialog("Table from Two Questions…", TwoQuestionsDialog),
            _table_dialog("Table from Failure Records…", FailureRecordsDialog),
            Command(
                "Equivalent Sample Size…",
                lambda c: SampleSizeDialog(c.window, c.workspace).open(),
                (),
                _has_nodes,
            ),
            None,
            Command(
                "Calibration Questions…", lambda c: CalibrationDialog(c.window, c.workspace).open()
            ),
            Menu("Credible Level", fill=uncertainty.fill_levels),
        ),
    ),
    Menu(
        "&Data",
        (
            ADD_TESTS,
            ADD_LIFETIMES,
            SYSTEM_PRIOR,
            None,
            *NEW_DATA,
            None,
            Command("Export Data Set…", data.export_current, (), lambda c: c.workspace.model.data),
            Command(
                "Export Draws…", data.export_draws, (), lambda c: c.workspace.model.nodes.with_doubt
            ),
            Command(
                "Use Posterior as Prior…",
                data.use_as_prior,
                (),
                lambda c: c.workspace.model.included_data,
            ),
        ),
    ),
    Menu(
        "&Analysis",
        (
            Command("Importance", lambda c: c.importance.wanted.emit(), ("Ctrl+Shift+I",)),
            Command("Cut Sets", lambda c: c.cut_sets.wanted.emit(), ("Ctrl+Shift+C",)),
            *(None, USE_AS_TOP, CUT_SETS_WITH),
            *(None, COPY_TABLE, EXPORT_TABLE),
        ),
    ),
    Menu("E&xamples", tuple(map(_example, registry.example_names()))),
    Menu(
        "&Help",
        (
            Command("Mouse and Keys", help.show_gestures, ("F1",)),
            Command("About ReliaBN", help.show_about),
        ),
    ),
)
TOOLBAR = (OPEN, SAVE, None, UNDO, REDO, None, TREE, ARRANGE, FIT, None)
