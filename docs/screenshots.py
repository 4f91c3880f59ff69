"""Make the manual's pictures from the real window: python docs/screenshots.py"""

import tempfile
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtTest import QTest

from reliabn_gui.view import application, editing
from reliabn_gui.view.commands import files
from reliabn_gui.view.document import Selection
from reliabn_gui.view.window import MainWindow

IMAGES = Path(__file__).parent / "images"


def capture(window, name, widget=None):
    while window.workspace.results.current is None:
        QTest.qWait(20)
    QTest.qWait(300)
    IMAGES.mkdir(exist_ok=True)
    (widget or window).grab().save(str(IMAGES / f"{name}.png"))


def main(folder):
    application.start(headless=True)
    window = MainWindow(QSettings(f"{folder}/settings.ini", QSettings.Format.IniFormat))
    window.resize(1440, 900)
    window.show()
    QTest.qWaitForWindowExposed(window)
    files.open_now(window.context, "example:water-static")
    editing.observe(window.workspace, "T", "failed")
    window.workspace.document.select(Selection(("A",)))
    capture(window, "window")
    window.close_without_asking()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(scratch)
