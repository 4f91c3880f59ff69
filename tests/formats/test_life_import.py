"""Lifetimes, ages and experts' rates, in and out."""

import math
from collections import Counter
from dataclasses import replace

import pytest
import xlsxwriter
from scipy import stats

import reliabn_gui as rb
from reliabn_gui.formats.data.importing import Choices, import_file, import_lifetimes
from reliabn_gui.formats.data.writing import data_table, left_out
from reliabn_gui.formats.spreadsheet import to_csv
from reliabn_gui.model.data.judgements import StatedRate, StatedRates
from reliabn_gui.model.data.lifetimes import Life, Lifetimes
from reliabn_gui.model.data.records import Records
from reliabn_gui.model.data.tallies import Tally, Tests, Totals
from reliabn_gui.model.errors import FileError, ModelError
from tests.support import corpus

INF, W, F = math.inf, "Working", "Failed"


def network(*parts, top="S"):
    model = rb.Model()
    for name in parts:
        model = rb.add_node(model, name, rb.Timed("exponential", rate=0.01))
    return rb.add_node(rb.add_node(model, top, rb.Gate("or"), parents=parts), "Fuse")


MODEL = network("A", "B")
NODES = MODEL.nodes


@pytest.fixture
def saved(tmp_path):
    def save(text):
        path = tmp_path / "data.csv"
        path.write_text(text, encoding="utf-8")
        return path

    return save


@pytest.fixture
def read(saved):
    def run(text, **choices):
        return import_file(saved(text), NODES, Choices(**{"model_unit": "hours", **choices}))

    return run


def only(imported):
    (data,) = imported.sets.values()
    return data


def bounds(imported):
    return [(life.lower, life.upper) for life in only(imported).lines for _ in range(life.count)]


FAILED_AND_WORKING = [(10, 10), (25.5, INF), (25.5, INF)]
LAYOUTS = [
    "time,status\n10,Failed\n25.5,Suspended\n25.5,suspended",
    "Hours,Censoring Indicator,Count\n10,Fail,1\n25.5,Censored,2",
    "Number in State,State F or S,State End Time\n1,F,10\n2,S,25.5",
    "time\n(-)\n10\n>25.5\n>25.5",
    "10,F\n25.5,S\n25.5,S",
    "Zeit;Zustand\n10;F\n25,5;C\n25,5;C",
    "time\n10\n>25.5\n25.5+",
    "10\n≥ 25.5\n25.5+",
    "A\n10\n>25.5\n>=25.5",
    "A life (h),status\n10,failed\n25.5,running\n25.5,ok",
    "lower,upper,qty\n10,10,1\n25.5,,2",
    "Start,End,Frequency\n10,10,1\n25.5,*,2",
    "left,right\n10,10\n25.5,Inf\n25.5,NA",
    "time,failures,suspensions\n10,1,0\n25.5,,2",
    "Pump trial 7\n\nItem,Life,Result\n1,10,failed\n2,25.5,survived\n3,25.5,survived",
    "time,status,count\n(h),,\n10,failed,1\n25.5,censored,2\nTotal,,3",
    "age,time,side,event\n61,10,Left,dead\n70,25.5,Right,alive\n55,25.5,Left,alive",
]


@pytest.mark.parametrize("text", LAYOUTS, ids=range(len(LAYOUTS)))
def test_layouts_read_alike_with_and_without_a_model(read, saved, text):
    assert bounds(read(text, node="A")) == FAILED_AND_WORKING
    assert bounds(import_lifetimes(saved(text))) == FAILED_AND_WORKING


@pytest.mark.parametrize(
    "text",
    [
        "time\n<=80\n50-100",
        "time\n< 80\n50 to 100",
        'time\n≤80\n"(50, 100]"',
        "kind,lower,upper\nleft,0,80\ninterval,50,100",
        "lower,upper\n,80\n50,100",
        "time,status\n80,Left\n50–100,Interval",
        "Last Inspected,State,State End Time\n0,F,80\n50,F,100",
    ],
    ids=range(7),
)
def test_failures_before_and_between(read, text):
    assert bounds(read(text, node="A")) == [(0, 80), (50, 100)]


@pytest.mark.parametrize("heading", ["Censored", "Failed", "Event", "Status", "A failed"])
@pytest.mark.parametrize(("one", "zero"), [("1", "0"), ("TRUE", "FALSE"), ("yes", "no"), "TF"])
def test_what_one_means_is_never_guessed(read, heading, one, zero):
    text, asked = f"time,{heading}\n10,{one}\n20,{zero}", {"node": "A", "layout": "lifetimes"}
    with pytest.raises(FileError, match=r"data.csv:2: .*--one-means failed or --one-means cens"):
        read(text, **asked)
    assert bounds(read(text, one_means="failed", **asked)) == [(10, 10), (20, INF)]
    assert bounds(read(text, one_means="censored", **asked)) == [(10, INF), (20, 20)]


def test_b25_a_negative_time_is_rejected_by_its_row_and_zero_is_passed_on(saved):
    rows = ["-15,failed", "0,failed", "0,suspended", "80,failed"]
    with pytest.raises(FileError, match="'-15' is negative") as caught:
        import_lifetimes(saved("\n".join(rows)))
    assert caught.value.line == 1
    imported = import_lifetimes(saved("\n".join(rows[1:])))
    assert bounds(imported) == [(0, 0), (0, INF), (80, 80)]
    assert "In line 2, working at time 0 says nothing about a lifetime." in imported.notes


REFUSALS = [
    ("time,status\n10,failed\n20,", 3, "the status is missing"),
    ("time,status\n10,failed\n,censored", 3, "the time is missing"),
    ("time,status\n10,1\n20,2", 3, "'2' is not a status"),
    ("time,status\n10,failed\n>20,failed", 3, "still working at 20, by its times, but"),
    ("time,status\n10,interval", 2, "An interval needs two times"),
    ("lower,upper,status\n10,20,censored", 2, "failed between 10 and 20, by its times"),
    ("lower,upper\n30,20", 2, "cannot start at 30"),
    ("time,status\n2024-05-10,failed", 2, "is a date"),
    ("time\n10\n10-May", 3, "is a date"),
    ("time\n10\nsoon", 3, "'soon' is not a time"),
    ("time\n10\n1e999", 3, "too large"),
    ("time\tstatus\n950\tfailed\n1.200\tfailed", 3, "thousands or decimals"),
    ("hours,cycles,status\n10,400,failed", 1, '"hours=time"'),
    ("time,group\n10,0\n20,1", 1, '"group=status"'),
    ("time,side\n10,Left\n20,Right", 1, '"side=status"'),
    ("time,weight\n10,3\n20,7", 1, '"weight=count"'),
    ("start,stop,status\n5,10,failed", 1, '"start=entry"'),
    ("time,entry\n10,12", 2, "does not fit a unit that enters"),
    ("serial,time\nx,10\nx,20", 3, "already has a lifetime of A, in line 2"),
    ("node,time\nA,10\nQ,20", 3, "'Q' is not a node"),
    ("A,B\n10.5,1\n20,0", 1, "only 0 and 1"),
    ("A,B,entry\n10,20,5", 1, "belongs to one node"),
    ("time,A\n10,Failed\n20,Working", None, "--layout lifetimes or --layout records"),
    ("age,A\n10,Failed\n20,Working", None, "--layout lifetimes or --layout records"),
    ("time,failed,n\n10,1,5\n20,0,5", None, "--layout lifetimes or --layout tests"),
    ("time\n10 h\n20 cycles", 3, "unit of time differs"),
    ("age,failures,trials\n-1,1,5", 2, "'-1' is negative"),
    ("age,failures,trials\n1,1,5\n>2,1,5", 3, "not a single number"),
    ("year,failures,trials\n2021,1,5", 1, '"year=age"'),
    ("expert,rate\nDesign,0", 2, "A stated failure rate"),
    ("time,status,max\n10,failed,85", 1, '"max=upper"'),
    ("time,Zustand\n10,defekt\n20,intakt\n30,intakt", 1, '"Zustand=status"'),
    ("time,status\n10,\n20,", 2, "the status is missing"),
    ("lower\n10", 1, "no column of upper ones"),
    ("expert,rate\nDesign,0.1\nField,high", 3, "'high' is not a rate"),
]


@pytest.mark.parametrize(("text", "line", "cause"), REFUSALS, ids=range(len(REFUSALS)))
def test_refusals_name_their_line_and_cause(read, text, line, cause):
    with pytest.raises(FileError) as caught:
        read(text, node="A")
    assert (caught.value.line, cause in str(caught.value)) == (line, True), caught.value


def test_late_entry_and_covariates(read):
    imported = read("Entry age,Exit age,Status,Plant\n5,10,F,North\n,20,S,South", node="A")
    assert only(imported).lines == (Life("A", 10, 10, entry=5), Life("A", 20, INF))
    assert "Column 'Plant' is ignored." in imported.notes
    wide = read("Time,Status,Plant,Lot\n10,F,North,x\n20,S,South,y", node="A")
    assert "Columns 'Plant' and 'Lot' are ignored." in wide.notes
    counting = read("start,stop,status\n5,10,failed", node="A", columns=("start=entry",))
    assert only(counting).lines == (Life("A", 10, 10, entry=5),)


def test_a_column_for_each_node_keeps_a_unit_together(read):
    imported = read("A,B,S\n10,>10,10\n,<80,50-100")
    assert only(imported).lines == (
        Life("A", 10, 10, unit="line 2"),
        Life("B", 10, INF, unit="line 2"),
        Life("S", 10, 10, unit="line 2"),
        Life("B", 0, 80, unit="line 3"),
        Life("S", 50, 100, unit="line 3"),
    )
    assert imported.lines == {"data": [2, 2, 2, 3, 3]}
    assert only(read("unit,age,A,B,S\nx,40,17,working,failed")).lines == (
        Life("A", 17, 17, unit="x"),
        Life("B", 40, INF, unit="x"),
        Life("S", 0, 40, unit="x"),
    )


@pytest.mark.parametrize(
    ("text", "hours", "note"),
    [
        ("Days\n0.1", 2.4, "The times are in days, and are converted to hours."),
        ("Time (min)\n90", 1.5, "in minutes, and are converted"),
        ("time_s\n1800", 0.5, "in seconds, and are converted"),
        ("Life (1000 h)\n1.5", 1500, "in units of 1,000 hours, and are converted"),
        ("time,status\n[years],\n2,F", 17520, "in years, and are converted"),
        ("time,unit\n2,weeks", 336, "in weeks, and are converted"),
        ("time\n2 days", 48, "in days, and are converted"),
        ("Times in days\ntime,status\n2,F", 48, "in days, and are converted"),
        ("Cycles\n7", 7, "in cycles, which do not convert to the model's hours"),
        ("time\n7", 7, "names no unit of time, so the model's is assumed: hours"),
    ],
    ids=range(10),
)
def test_another_unit_of_time_is_converted_or_named(read, text, hours, note):
    imported = read(text, node="A")
    assert bounds(imported) == [(hours, hours)]
    assert any(note in each for each in imported.notes), imported.notes


def test_without_a_model_the_unit_stays_and_one_node_is_picked(saved):
    path = saved("node,days\nA,10\nB,20\nA,30")
    with pytest.raises(FileError, match="lifetimes of A and B"):
        import_lifetimes(path)
    with pytest.raises(FileError, match="but none of 'C'"):
        import_lifetimes(path, Choices(node="C"))
    imported = import_lifetimes(path, Choices(node="a"))
    assert only(imported).lines == (Life("A", 10, 10), Life("A", 30, 30))
    assert (imported.lines, imported.unit) == ({"data": [2, 4]}, "days")
    assert bounds(import_lifetimes(saved("A,B\n1,20\n3,>4"), Choices(node="B"))) == [
        (20, 20),
        (4, INF),
    ]
    with pytest.raises(FileError, match="tests at an age"):
        import_lifetimes(saved("time,successes,trials\n1,18,19"))


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ('time,status\n950,F\n"1,200",F', [950, 1200]),
        ("time;status\n17,5;F\n1.200;F", [17.5, 1200]),
        ("time,status\n17,F\n1.200,F", [17, 1.2]),
        ("time\tstatus\n1.234\tF\n2.500\tF", [1.234, 2.5]),
        ("time;status\n1 200,5;F\n1,2e3;F", [1200.5, 1200]),
    ],
    ids=range(5),
)
def test_thousands_and_decimals(read, text, times):
    assert [lower for lower, _ in bounds(read(text, node="A"))] == times


def test_a_workbook_of_lifetimes(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        book.add_worksheet("About").write_row(0, 0, ["Field returns"])
        sheet = book.add_worksheet("Lives")
        for row, cells in enumerate([("Hours", "Censored"), (1.234, False), (2000, True)]):
            sheet.write_row(row, 0, cells)
    imported = import_lifetimes(tmp_path / "book.xlsx", Choices(one_means="censored"))
    assert bounds(imported) == [(1.234, 1.234), (2000, INF)]


def test_tests_keep_their_age(read):
    imported = read("node,days,failures,trials\nA,1,2,10\nA,2,3,12\nFuse,,0,7")
    assert [line.age for line in only(imported).lines] == [24, 48, None]
    assert only(read("time,failed,working\n5,1,0\n6,0,1", node="A")).lines[1].age == 6
    assert any("No column gives the age" in n for n in read("node,failures,n\nA,2,10").notes)


def test_records_and_totals_become_a_data_set_for_each_age(read):
    imported = read("age,A,B\n10,Failed,Working\n20,Working,Working\n10,Working,Failed")
    assert {name: data.age for name, data in imported.sets.items()} == {
        "data at 10": 10,
        "data at 20": 20,
    }
    assert imported.lines["data at 10"] == [2, 4]
    totals = read("age,node,failures,sensor trials\n1,A,1,9\n1,B,2,9\n2,A,3,9\n2,B,4,9").sets
    assert [[line.age for line in each.lines] for each in totals.values()] == [[1, 1], [2, 2]]
    with pytest.raises(FileError, match="101 different ages"):
        read("age,A,B\n" + "".join(f"{age},Failed,Working\n" for age in range(101)))
    idle = read("age,Fuse\n10,Failed\n20,Working")
    assert only(idle).age is None
    assert "Column 'age' is ignored, as none of these nodes depends on time." in idle.notes


@pytest.mark.parametrize(
    ("heading", "typed", "rate"),
    [
        ("rate_per_hour", "0.03", 0.03),
        ("Failure rate (1/day)", "0.24", 0.01),
        ("Rate per 10^6 h", "5", 5e-6),
        ("λ (10⁻⁶ h⁻¹)", "5", 5e-6),
        ("Failure rate (FIT)", "20", 2e-8),
        ("Rate (% per 1000 hours)", "2", 2e-5),
        ("Annual failure rate", "8.76", 0.001),
    ],
    ids=range(7),
)
def test_experts_rates(read, heading, typed, rate):
    assert only(read(f"node,expert,{heading}\nA,B,{typed}")).lines == (StatedRate("B", "A", rate),)


SETS = [
    Lifetimes(lines=(Life("A", 1.234, 1.234), Life("A", 1 / 3, INF, 1200), Life("S", 0, 1e-7))),
    Lifetimes(
        lines=(
            Life("A", 5, 9, 2, 1.5, "B"),
            Life("B", 0, 0, 2, unit="B"),
            Life("B", 0, INF, unit="A"),
        )
    ),
    Lifetimes(lines=(Life("S", 1, 1),)),
    StatedRates(lines=(StatedRate("1", "A", 2e-9), StatedRate("=Design", "S", 1.234))),
    Tests(lines=(Tally("A", {W: 1, F: 0}, 1, age=1.234), Tally("Fuse", {W: 0, F: 1}, 1))),
    Totals(lines=tuple(Tally(name, {W: 3, F: 1}, 4, age=0) for name in "AB")),
    replace(Records.of(NODES, ["A"], [[W], [F]]), age=12),
    replace(Records.of(NODES, ["Fuse"], [[W], [F]]), age=12),
]


@pytest.mark.parametrize("unit", ["hours", "cycles"])
@pytest.mark.parametrize("data", SETS, ids=range(len(SETS)))
def test_exports_read_back_the_same(tmp_path, data, unit):
    (path := tmp_path / "data.csv").write_bytes(to_csv(data_table(data, NODES, unit)))
    assert only(import_file(path, NODES, Choices(model_unit=unit))) == data
    assert not left_out(data)


def test_an_export_owns_up_to_the_weights_that_it_lacks():
    assert "weights" in left_out(replace(SETS[3], weights={"1": 2.0}))[0]


def test_the_python_interface_converts_to_the_unit_of_the_model(saved):
    path = saved("time,E\n2,1\n3,0")
    with pytest.warns(rb.FileWarning):
        model = rb.import_data(MODEL, path, tested="A", one_means="censored", time_unit="days")
    assert model.data["data"].lines == (Life("A", 48, INF), Life("A", 72, 72))
    with pytest.raises(ModelError, match="not 'Failed'"):
        rb.import_data(MODEL, path, tested="A", one_means="Failed")


@pytest.mark.parametrize(("path", "expected"), corpus("lifedata"))
def test_life_data_of_other_tools(path, expected):
    one_means = {"tires.csv": "censored", "waltons_dataset.csv": "failed"}.get(path.name)
    if one_means:
        with pytest.raises(FileError, match="--one-means"):
            import_lifetimes(path)
    choices = Choices(one_means=one_means, node="A")
    data = only(import_lifetimes(path, choices))
    assert only(import_file(path, NODES, choices)) == data
    assert (len(data), data.units) == (expected["rows"], expected["units"])
    counts = Counter()
    for life in data.lines:
        counts[life.censoring] += life.count
    assert counts["exact"] == expected["exact"]
    for kind in ("right", "left", "interval"):
        assert counts[kind] == expected[f"{kind}_censored"]

    # The likelihood at the reference's fit shows that the right columns were read.
    shape, scale, log_likelihood = expected["weibull"].values()
    law = stats.weibull_min(shape, scale=scale)
    terms = (
        e.count
        * (
            law.logpdf(e.lower)
            if e.lower == e.upper
            else math.log(law.sf(e.lower) - law.sf(e.upper))
        )
        for e in data.lines
    )
    assert sum(terms) == pytest.approx(log_likelihood, abs=1e-5)
