import json

import pytest

from reliabn_gui.cli.main import main


@pytest.fixture
def printed(capsys):
    def printed(*arguments):
        assert main([*map(str, arguments), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return printed
