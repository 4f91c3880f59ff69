"""Opening the right dialog for a row."""

from PySide6.QtWidgets import QWidget

from reliabn_gui.model.edits.priors import numeric_definition
from reliabn_gui.view.elicitation.failure_records import FailureRecordsDialog, from_failure_records
from reliabn_gui.view.elicitation.row_dialog import RowDialog
from reliabn_gui.view.elicitation.table_dialog import suits_table_dialog
from reliabn_gui.view.workspace import Message, Workspace


def elicit(parent: QWidget, workspace: Workspace, name: str, row: int) -> None:
    model = workspace.model
    if len(model.nodes[name].states) < 2:
        workspace.say(Message(f"{name} has only one state, so nothing about it is uncertain."))
    elif not from_failure_records(numeric_definition(model, name).rows, row):
        RowDialog(parent.window(), workspace, name, row).open()
    elif suits_table_dialog(model, name):
        FailureRecordsDialog(parent.window(), workspace, name).open()
    else:
        text = (
            "This row comes from failure records, which no longer fit the table. "
            "Choose More ▸ Make Exact first."
        )
        workspace.say(Message(text, "warning"))
