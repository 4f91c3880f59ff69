"""The layouts, the guesses, and the questions that are asked instead of guessing."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import reliabn_gui as rb
from reliabn_gui.formats.data.importing import Choices, import_file
from reliabn_gui.formats.data.writing import data_table
from reliabn_gui.formats.spreadsheet import to_csv
from reliabn_gui.model.data.records import Records
from reliabn_gui.model.data.tallies import Tally, Tests, Totals
from reliabn_gui.model.errors import FileError
from tests.support import DATA

W, F = "Working", "Failed"


def network():
    model = rb.add_node(rb.add_node(rb.Model(), "C1", label="Main pump"), "C2")
    model = rb.add_node(model, "S", parents=["C1", "C2"])
    model = rb.add_node(model, "Seal", states=["Good", "Worn", "Failed"])
    model = rb.add_node(
        model, "Gear", states=["New", "Bent", "Cut"], failure_states=["Bent", "Cut"]
    )
    model = rb.add_node(model, "Alarm", states=["T", "F"])
    return rb.add_node(model, "Leak", states=["None", "NA", "<5", ">5"]).nodes


NODES = network()


@pytest.fixture
def read(tmp_path):
    def run(text, **choices):
        path = tmp_path / "data.csv"
        path.write_text(text, encoding="utf-8")
        return import_file(path, NODES, Choices(**choices))

    return run


def tally(node, working, failed, **given):
    return Tally(node, {W: working, F: failed}, working + failed, given)


def states(records):
    return [[records.state(r, c) for c in range(len(records.columns))] for r in range(len(records))]


def sample(name):
    return import_file(DATA / "import" / name, NODES)


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "xls"])
def test_sample_of_tests(suffix):
    expected = Tests(lines=(tally("C1", 11, 3), tally("C2", 37, 4), tally("S", 8, 3)))
    assert sample(f"tests.{suffix}") == ({"tests": expected}, {"tests": [2, 3, 4]}, [], None)


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_sample_of_tests_with_parents_set(suffix):
    sets, _, notes, _ = sample(f"conditional.{suffix}")
    assert sets["conditional"].lines == (
        tally("S", 14, 0, C1=W, C2=W),
        tally("S", 5, 7, C1=F, C2=W),
        tally("S", 2, 16, C1=F, C2=F),
    )
    assert notes == [
        "The tests are taken to be of S, the only node that depends on just C1 and C2."
    ]


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_sample_of_totals(suffix):
    sets, lines, _, _ = sample(f"totals.{suffix}")
    assert sets == {
        "totals spring": Totals(lines=(tally("S", 7, 5), tally("C1", 9, 3))),
        "totals autumn": Totals(lines=(tally("S", 6, 4), tally("C1", 8, 2), tally("C2", 9, 1))),
    }
    assert lines == {"totals spring": [2, 3], "totals autumn": [4, 5, 6]}


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_sample_of_records(suffix):
    sets, _, notes, _ = sample(f"records.{suffix}")
    records = sets["records"]
    assert records.observed == ["C1", "C2", "S"]
    assert states(records)[1:5] == [[F, W, W], [F, None, F], [W, F, F], [None, None, F]]
    assert records.counts.tolist() == [1250, 3, 2, 1, 4, 6]
    assert not records.logged_if
    assert sum("is ignored" in note for note in notes) == 3


@pytest.mark.parametrize(
    "text",
    [
        "node,failures,trials\nC1,3,14",
        "Component,Passed,Failed\nmain  PUMP,11,3",
        "Item,No. of failures,N\nc-1,3.0,1.4e1",
        "What,Passed/Tested\nC1,11/14",
        "node,failures\nC1,3 of 14",
        "node,name,ok,bad,total\nC1,Main pump,11,3,14",
        "node,count_working,count_failed\nC1,11,3",
    ],
)
def test_ways_to_write_a_tally(read, text):
    (line,) = read(text).sets["data"].lines
    assert line.completed(NODES["C1"]) == tally("C1", 11, 3)


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ("node,Good,Worn,Failed\nSeal,7,2,1", {"Good": 7, "Worn": 2, "Failed": 1}),
        ("node,passes,worn,failures\nSeal,7,2,1", {"Good": 7, "Worn": 2, "Failed": 1}),
        ("node,successes,trials\nSeal,9,10", {"Failed": 1}),
        ("node,failures,trials\nGear,3,10", {"New": 7}),
        ("node,Bent,trials\nGear,3,10", {"Bent": 3}),
        ("node,Yes,No\nAlarm,1,9", {"T": 1, "F": 9}),
        ("node,count_true,count_false\nAlarm,1,9", {"T": 1, "F": 9}),
        ("node,None,NA,<5,>5\nLeak,1,2,3,4", {"None": 1, "NA": 2, "<5": 3, ">5": 4}),
    ],
)
def test_tallies_of_other_states(read, text, counts):
    (line,) = read(text).sets["data"].lines
    assert (dict(line.counts), line.trials) == (counts, 10)


def test_spellings_of_states(read):
    sets, _, notes, _ = read(
        "main pump,Alarm,Leak,Gear\nPASS,True,None,ok\n bad ,no,NA,cut.\nN/A,t,<5,?\n-,,> 5,New\n"
    )
    assert states(sets["data"]) == [
        [W, "T", "None", "New"],
        [F, "F", "NA", "Cut"],
        [None, "T", "<5", None],
        [None, None, ">5", "New"],
    ]
    assert "'bad' is read as Failed for C1." in notes
    assert "'N/A' is read as not observed for C1." in notes


@pytest.mark.parametrize(("means", "expected"), [("failed", [F, W]), ("working", [W, F])])
def test_ones_and_zeros_follow_the_answer(read, means, expected):
    records = read("C1,C2\n1,0\nyes,FALSE\n1.0,0.0", one_means=means).sets["data"]
    assert states(records) == [expected] * 3


def test_a_heading_may_say_what_one_means(read):
    records = read("C1_failed,C2 works\n1,1\nno,no", one_means="working").sets["data"]
    assert states(records) == [[F, W], [W, F]]


def test_selection_is_the_users_choice(read):
    records = read("C1,S\nFailed,Failed", logged_if=("S", "Gear")).sets["data"]
    assert records.logged_if == {"S": {F}, "Gear": {"Bent", "Cut"}}


ALIKE = "node,failures,trials\nS,5,10\nC1,2,10"


@pytest.mark.parametrize(
    ("text", "choices", "kind"),
    [
        (ALIKE, {"layout": "tests"}, Tests),
        (ALIKE, {"layout": "totals"}, Totals),
        (f"Sensor totals, May\n{ALIKE}", {}, Totals),
        (f"Bench tests\n{ALIKE}", {}, Tests),
    ],
)
def test_totals_or_tests(read, text, choices, kind):
    expected = kind(lines=(tally("S", 5, 5), tally("C1", 8, 2)))
    assert read(text, **choices).sets == {"data": expected}


def test_columns_can_be_given_a_role(read):
    sets = read("Result,Rig\n11/14,Failed", node="C1", columns=("result=successes", "2=C2")).sets
    assert sets["data"].lines == (tally("C1", 11, 3, C2=F),)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("C1,C2\nWorking,Failed\nWorking,Faild", 3, r"column 'C2', 'Faild'.*mean 'Failed'"),
        ("C1,C2\n1,0", 2, "--one-means"),
        ("C1,C2\nF,F", 2, "'F' is not a state of C1"),
        ("C1,Seal\nok,ok", 2, "several states of Seal: Good and Worn"),
        ("C1,Leak\nok,N/A", 2, "could be the state 'NA'"),
        ("C1,C2\nok,ok?", 2, "is not a state"),
        ("C1,Main pump\nok,ok", 1, "both hold the states of C1"),
        ("C1,C2,Anzahl\nok,ok,40\nok,bad,2", 1, "Anzahl=count"),
        ("C1,C2,k,n\nok,ok,4,5\nok,ok,2,5", 1, "k=count"),
        ("C1,C2,count\nok,ok,4\nok,bad,2\n,,6", 4, "sum of the rows above"),
        ("C1,count\nok,\nbad,2", 2, "count is missing"),
        ("ok,ok\nbad,ok", None, "No heading names a node"),
        ("C1,C2\n", 1, "no data below"),
        ("", None, "no data"),
        (ALIKE, None, "--layout tests or --layout totals"),
        (f"Tests: sensor totals\n{ALIKE}", None, "--layout"),
        ("rig,node,failures,n\na,S,1,5\na,C1,1,5\nb,S,1,7\nb,C1,1,7", None, "--layout"),
        ("node,failures,sensor trials\nS,1,5\nC1,1,6", 3, "S has 5 and C1 6"),
        ("failures,trials\n1,5", None, "--tested NODE"),
        ("node,result\nC1,11/14", 1, "'11/14' counts failures or successes"),
        ("node,pass/fail\nC1,3/11", 1, "two outcomes in a cell"),
        ("node,passed\nC1,14-Nov", 2, "is a date. Spreadsheets turn"),
        ("node,result\nC1,2024-11-14", 1, "holds dates. Spreadsheets turn"),
        ("node,no failures,trials\nC1,11,14", 1, "could count failures, successes"),
        ("N,C1\n1,ok\n2,ok\n3,bad", 1, "number the rows"),
        ("node,passed\nC1,3/4\n\nnode,failures,trials\nC2,1,5", 4, "3 cells"),
        ("Teil;Defekte;Versuche\nC1;3;14", 1, "Defekte=failures"),
        ("run,node,failures,sensor trials\nMay,S,1,5\nMay,C1,1,5\nMai,C2,0,5", 4, "'Mai' has"),
        ("node,failures,trials\nC1,15,14", 2, "add up to 15, but the trials are 14"),
        ("node,passed,failed,trials\nC1,10,3,14", 2, "add up to 13"),
        ("node,passed,trials\nC1,11/14,15", 2, "14 and 15"),
        ("node,failures,trials\nC1,n/a,14", 2, "'n/a' is not a count"),
        ("node,failures,trials\nC1,-1,14", 2, "not a count"),
        ("node;failures;trials\nC1;1,5;14", 2, "not a count"),
        ("node;failures;trials\nC1;1;1.000", 2, "thousands or decimals"),
        ("node,failures,trials\nC1,1,1,400", 2, "4 cells, but the headings have 3"),
        ("node,failures,trials\nC3,1,14", 2, "'C3' is not a node"),
        ("node,failures,trials\nC1,1,14\n,2,9", 3, "node is missing"),
        ("node,Good,Failed\nSeal,7,1", 2, "nor a count of Worn"),
        ("node,failures,Bent,trials\nGear,3,1,10", 2, "add up to"),
        ("node,C1,C22,failures,trials\nS,ok,bad,1,5", 1, "C22=NODE"),
        ("node,parent_states,failures,trials\nS,TF,1,5", 1, "set to"),
        ("node,Good,Wron,Failed\nC1,7,2,1", 1, "another outcome"),
        ('C1,note\nok,"open\nbad,\nok,', 2, "quotation mark"),
    ],
)
def test_refusals_name_their_cause(read, text, line, cause):
    with pytest.raises(FileError, match=cause) as caught:
        read(text)
    assert caught.value.line == line
    assert caught.value.path.endswith("data.csv")


def awkward_network():
    model = rb.add_node(rb.Model(), "node", states=["0", "1"])
    model = rb.add_node(model, "count", states=["-", "=x", "NA"])
    model = rb.add_node(model, "trials", states=["a", "A"])
    return rb.add_node(model, "Total", states=["Total", "n", "a;b"]).nodes


@pytest.mark.parametrize("nodes", [NODES, awkward_network()])
def test_written_tables_read_back(tmp_path, nodes):
    first, *_ = nodes.values()
    some = tuple(Tally(name, {node.states[-1]: 2}, 9) for name, node in nodes.items())
    full = tuple(
        Tally(name, dict.fromkeys(node.states, 1000), 1000 * len(node.states), given)
        for name, node in list(nodes.items())[1:]
        for given in ({}, {first.name: first.states[1]})
    )
    rows = list(itertools.product(*([None, *node.states[:2]] for node in nodes.values())))
    records = Records.of(nodes, list(nodes), rows)
    for data in (
        Tests(lines=some),
        Tests(lines=full),
        Totals(lines=some),
        Totals(lines=some[:1]),
        records,
        replace(records, counts=np.arange(len(rows))),
        Records.of(nodes, [first.name], [[first.states[0]], [None], [first.states[1]]]),
    ):
        path = tmp_path / "sensor totals.csv"
        path.write_bytes(to_csv(data_table(data, nodes)))
        assert import_file(path, nodes).sets == {"sensor totals": data}
