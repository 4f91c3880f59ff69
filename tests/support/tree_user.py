"""A user at the fault-tree view."""

from PySide6.QtCore import QEvent
from PySide6.QtGui import QHelpEvent
from PySide6.QtWidgets import QApplication, QToolTip

import reliabn_gui as rb
from reliabn_gui.view.commands import files
from reliabn_gui.view.tree.reading import failure_of
from tests.support.user import User


class TreeUser(User):
    def __init__(self, user, folder):
        super().__init__(user.qtbot, user.window)
        self.tree, self.folder = user.window.tree, folder
        self.sheet = self.tree.viewport()

    def opens(self, model):
        if not isinstance(model, str):
            rb.save(model, self.folder / "tree.rbn")
            model = str(self.folder / "tree.rbn")
        files.open_now(self.window.context, model)
        self.settle()

    @property
    def shown(self):
        return set(self.tree.picture.geometry.by_name)

    def at(self, name, part="card", under=None):
        geometry = self.tree.picture.geometry
        spot = geometry.by_use[under, name] if under else geometry.home_of(name)
        pixel = self.tree.mapFromScene(geometry.box(spot, part).center())
        assert self.sheet.rect().contains(pixel)
        return pixel

    def number(self, name):
        self.settle()
        picture = self.tree.picture
        assert not picture.stale
        return failure_of(picture.beliefs, self.model.nodes[name], picture.look.digits)

    def tip(self, at, sheet=None):
        sheet = sheet or self.sheet
        QApplication.sendEvent(sheet, QHelpEvent(QEvent.Type.ToolTip, at, sheet.mapToGlobal(at)))
        return QToolTip.text()

    def exported(self, name):
        self.menu("File", "Export Diagram…")
        self.name_file(self.folder / name)
        return self.folder / name

    def can(self, command):
        return self.window.commands.of[command].isEnabled()
