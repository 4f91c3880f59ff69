import re

import pytest

import reliabn_gui as rb
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def samples(language):
    pattern = re.compile(rf"```{language}\n(.*?)```", re.DOTALL)
    return [text for page in PAGES for text in pattern.findall(page.read_text(encoding="utf-8"))]


@pytest.mark.parametrize("code", samples("python"), ids=range(len(samples("python"))))
def test_python_samples_run_and_their_assertions_hold(code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "assert" in code
    exec(code, {})


def test_the_sample_file_opens(tmp_path):
    (tmp_path / "sample.rbn").write_text(samples("json")[0], encoding="utf-8")
    assert rb.Inference(rb.load(tmp_path / "sample.rbn")).query().beliefs["Pump"]["Failed"] == 0.001


def test_every_public_name_is_in_the_manual():
    manual = (ROOT / "docs" / "scripting.md").read_text(encoding="utf-8")
    assert [name for name in rb.__all__ if f"`{name}" not in manual] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
