import gzip
import itertools

import pytest
import xlsxwriter

import reliabn_gui as rb
from reliabn_gui.cli.main import main
from reliabn_gui.engine.cancel import Cancelled
from reliabn_gui.engine.decide.fleet import scorer
from reliabn_gui.formats.fleet import stream
from tests.support.fleets import read_scores, write_units

pytestmark = pytest.mark.filterwarnings("ignore::reliabn_gui.FileWarning")
WATER = "example:water-static"
PLAIN = "Serial,A,W\nZürich,failed,\nb,,failed\nc,ok,ok\n"


@pytest.fixture
def scored(tmp_path, printed):
    def scored(content, *options, model=WATER):
        (tmp_path / "u.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        found = printed("score", model, tmp_path / "u.csv", "-o", tmp_path / "o.csv", *options)
        return found, read_scores(tmp_path / "o.csv")

    return scored


def numbers(rows):
    return [(row["Unit"], row["P(T fails)"], row["log P(findings)"]) for row in rows]


FORMS = {
    "semicolons": PLAIN.replace(",", ";").replace("\n", "\r\n").encode("cp1252"),
    "utf-16": PLAIN.replace(",", "\t").encode("utf-16"),
    "gzip": gzip.compress(PLAIN.encode("utf-8-sig")),
    "titles": "sep=,\nFleet of May\n\n" + PLAIN + "# checked\nSerial,A,W\nTotal,1,1\n",
    "units": PLAIN.replace("W\n", "W\n(-),[state],\n"),
    "spellings": "W , serial,a,Remark\nn/a,Zürich, FAIL,x\nbroken,b,?,\nOK,c,working,\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_one_table(scored, monkeypatch, form):
    wanted = numbers(scored(PLAIN)[1])
    monkeypatch.setattr(stream, "_BLOCK", 24 if form != "titles" else 50)
    assert numbers(scored(FORMS[form])[1]) == wanted


def test_a_workbook(scored, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "u.xlsx") as book:
        book.add_worksheet("Read me").write(0, 0, "Inspections of May")
        sheet = book.add_worksheet("Units")
        for row, line in enumerate(PLAIN.splitlines()):
            sheet.write_row(row, 0, line.split(","))
    assert numbers(scored((tmp_path / "u.xlsx").read_bytes())[1]) == numbers(scored(PLAIN)[1])


def test_faulty_rows_are_marked_and_get_no_number(scored):
    found, rows = scored("Id,A,E,S\na,faled,,\nb,ok,ok,ok\nc,ok,ok,ok,ok\nd\ne,,ok,failed\n")
    assert (found["units"], found["unscored"]) == (5, 4)
    assert [bool(row["P(T fails)"]) for row in rows] == [False, True, False, False, False]
    causes = {each["line"]: each["cause"] for each in found["problems"]}
    assert causes == {int(row["Line"]): row["Problem"] for row in rows if row["Problem"]}
    assert "'faled' is not a state of A" in causes[2]
    assert "has 5 cells" in causes[4]
    assert "has 1 cell," in causes[5]
    assert "S = failed" in causes[6]
    assert [unit["id"] for unit in found["riskiest"]] == ["b"]


def test_ages_are_converted_and_a_bad_one_is_marked(scored):
    text = "Id,Age (days),A\na,10,ok\nb,240 h,ok\nc,,ok\nd,-1,ok\ne,>5,ok\n"
    _, rows = scored(text, model="example:water-time")
    assert [row["Age (hours)"] for row in rows] == ["240.0", "240.0", "", "", ""]
    assert [bool(row["Problem"]) for row in rows] == [False, False, True, True, True]
    found, same = scored("Id,A\na,ok\n", "--at", 240, model="example:water-time")
    assert float(same[0]["P(T fails)"]) == pytest.approx(float(rows[0]["P(T fails)"]), rel=1e-12)
    assert "mission time, 240" in found["notes"][0]


def test_ids_stay_text(scored):
    _, rows = scored('Id,A\n=1+1,ok\n-2,ok\n@x,ok\n007,ok\n"a,""b",ok\n"x;=1",ok\n')
    assert [row["Unit"] for row in rows] == ["'=1+1", "'-2", "'@x", "007", 'a,"b', "x;'=1"]
    assert scored("Id,A\n-2,ok\n")[1][0]["Unit"] == "'-2"


def test_ones_and_headings_can_be_settled(scored):
    options = ("--one-means", "failed", "--column", "Pump=A", "--column", "Who=unit")
    _, rows = scored("Pump,W,Who\n1,,Zürich\n,1,b\n0,0,c\n", *options)
    assert numbers(rows) == numbers(scored(PLAIN)[1])


@pytest.mark.parametrize(
    ("content", "output", "cause"),
    [
        ("", "o.csv", "every cell is empty"),
        ("Id,A\n", "o.csv", "u.csv:1: There are no units"),
        ("x,y\n1,2\n", "o.csv", "No heading names a node"),
        ("Id,A\na,ok\nb,1\n", "o.csv", "u.csv:3: In column 'A', '1' could mean"),
        ("Id,A,a\nx,ok,ok\n", "o.csv", "both hold"),
        ("Id,A\na,hot\n", "o.csv", "No unit could be scored"),
        ('Id,A\na,ok\n"b,ok\nc,ok\n', "o.csv", "u.csv:3: A cell is overlong"),
        ("Id,A\na,ok\nb,\0\n", "o.csv", "u.csv:3: There is a zero byte"),
        (PLAIN, "o.xlsx", "end the name in .csv"),
        (PLAIN, "u.csv", "would replace the units"),
    ],
)
def test_refusals_leave_the_files_alone(tmp_path, capsys, content, output, cause):
    (tmp_path / "u.csv").write_text(content, encoding="utf-8")
    assert main(["score", WATER, str(tmp_path / "u.csv"), "-o", str(tmp_path / output)]) == 2
    assert cause in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["u.csv"]


def test_scores_are_written_as_the_file_is_read_and_stopping_keeps_the_old_ones(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(scorer, "QUICK_BATCH", 1000)
    monkeypatch.setattr(stream, "_BLOCK", 1000)
    model, source, output = rb.load(WATER), tmp_path / "u.csv", tmp_path / "o.csv"
    write_units(source, model, ["A", "B"], 6000)
    output.write_text("old")
    steps = []

    def progress(share):
        steps.append((share, next(tmp_path.glob(".*.tmp")).stat().st_size))
        if len(steps) == 3:
            raise Cancelled

    with pytest.raises(Cancelled):
        rb.score(model, source, output, progress=progress)
    assert all(a[0] < b[0] < 0.8 and a[1] < b[1] for a, b in itertools.pairwise(steps))
    assert (output.read_text(), len(list(tmp_path.iterdir()))) == ("old", 2)
