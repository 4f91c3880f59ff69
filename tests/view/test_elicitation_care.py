"""No answer is changed, invented or lost without the user's knowing."""

import pytest
from PySide6.QtWidgets import QApplication, QLabel
from scipy import stats

import reliabn_gui as rb
from reliabn_gui.model.edits import states
from reliabn_gui.view.dialogs.questions import Question
from tests.model.test_sharing import pumps
from tests.support import close_to
from tests.support.networks import lamp, part, parts_under
from tests.view.test_elicitation import answer, elicit, prior, three_experts, type_columns


def one_pump():
    return rb.set_prior(parts_under(rb.Gate("and"), [0.5] * 2), "X0", rb.Beta(1, 99), name="Pump")


def failing(user, *names):
    return [user.reads(name, "Failed") for name in names]


def reply(user, text):
    """To the question in front of the dialog."""
    question = next(each for each in user.dialog.findChildren(Question) if each.isVisible())
    user.click(question.buttons[text])
    user.opened()


def test_a_parameter_keeps_the_state_that_it_is_about(user):
    user.given(pumps())
    user.pick(elicit(user, "X0").asked, "Ask about Working")
    answer(user, "beta", a="199", b="1")
    user.answer("Apply")
    assert failing(user, "X0", "X1") == ["0.005", "0.005"]
    user.given(part(user.model, "X2", 0.5))
    dialog = elicit(user, "X2")
    user.pick(dialog.shared, "Pump")
    assert dialog.question.text() == "How likely is X2 to be Working?"
    user.answer("Apply")
    assert failing(user, "X0", "X2") == ["0.005", "0.005"]


def test_a_shared_dirichlet_is_picked_after_reordering(user):
    model = rb.add_node(rb.Model(), "A", states=["Working", "Worn", "Failed"])
    model = rb.set_prior(model, "A", rb.Dirichlet([90, 9, 1]), name="p")
    model = states.reorder_states(model, "A", ["Failed", "Worn", "Working"])
    user.given(rb.add_node(model, "B", states=["Failed", "Worn", "New"]))
    dialog = elicit(user, "B")
    user.pick(dialog.shared, "p")
    assert "Beside A, read New for Working." in dialog.context.text()
    user.answer("Apply")
    assert failing(user, "A", "B") == ["0.01", "0.01"]


def test_a_name_that_begins_like_another_is_a_new_one(user):
    user.given(one_pump())
    dialog = elicit(user, "X1")
    user.fill(dialog.shared.lineEdit(), "Pump")
    assert dialog.form.inputs["b"].text() == "99"
    user.type(" 2", then=None)
    assert dialog.context.text() == "No other row uses Pump 2 yet."
    assert not dialog.buttons["Apply"].isEnabled()
    answer(user, "beta", a="1", b="9")
    user.answer("Apply")
    assert failing(user, "X0", "X1", "Top") == ["0.01", "0.1", "0.001"]
    assert list(user.model.nodes.parameters) == ["Pump", "Pump 2"]


def test_starting_again_keeps_the_sharing(user):
    user.given(pumps())
    elicit(user, "X0")
    user.answer("Start again")
    answer(user, "beta", a="1", b="9")
    user.answer("Apply")
    assert failing(user, "X1", "Top") == ["0.1", "0.01818"]


@pytest.mark.parametrize(
    ("choice", "p"), [("Take Its Answers", "0.01"), ("Replace Everywhere", "0.1")]
)
def test_a_parameter_is_overwritten_only_on_request(user, choice, p):
    user.given(rb.set_prior(one_pump(), "X1", rb.Beta(1, 9)))
    user.fill(elicit(user, "X1").shared.lineEdit(), "Pump")
    user.press("Tab")
    user.answer("Apply")
    assert not user.document.modified
    reply(user, choice)
    assert (failing(user, "X0", "X1"), user.dialog) == ([p, p], None)


def test_a_pasted_node_shares_unless_the_numbers_differ_and_then_says_so(user):
    user.given(one_pump())
    user.select("X0")
    user.press("Ctrl+C")
    user.fill(elicit(user, "X0").form.reasoning, "Field data")
    user.answer("Apply")
    user.canvas.setFocus()
    user.press("Ctrl+V")
    assert (list(user.model.nodes.parameters), user.message) == (["Pump"], "")
    user.document.apply("Elicit", rb.set_prior(user.model, "X0", rb.Beta(1, 9), name="Pump"))
    user.press("Ctrl+V")
    assert "uses Pump 2 instead" in user.message


def test_averaging_over_an_uncertain_parent_says_what_is_lost(user):
    user.given(
        rb.set_prior(parts_under(rb.Table([[1, 0], [0.1, 0.9]]), [0.1]), "X0", rb.Beta(1, 9))
    )
    user.select("X0")
    user.press("Del")
    words = " ".join(each.text() for each in user.opened().findChildren(QLabel))
    assert "takes the probabilities of X0 as exact" in words


def test_new_words_leave_repeated_rows_one_unknown(user):
    model = rb.set_prior(part(part(rb.Model(), "Z", 0.5), "A", 0.5), "A", rb.Beta(1, 9))
    user.given(rb.add_arc(model, "Z", "A"))
    user.fill(elicit(user, "A").form.reasoning, "Field data")
    user.answer("Apply")
    assert prior(user, "A", 1).opinions[0].reasoning == "Field data"
    assert user.whisker("A", "Failed") == close_to(stats.beta(1, 9).interval(0.9), 0.01)
    elicit(user, "A")
    answer(user, "beta", a="3", b="7")
    user.answer("Apply")
    assert failing(user, "A") == ["0.2"]


def whole_table(user, command, overall, *columns):
    user.given(part(parts_under(None, [0.1, 0.1]), "Z", 0.5))
    user.select("Top")
    user.menu("Uncertainty", command)
    dialog = user.opened()
    for key, text in overall.items():
        user.fill(dialog.fields[key], text)
    type_columns(user, dialog, *columns)
    user.answer("Apply")
    return user.model


def test_failure_records_are_not_offered_for_other_combinations(user):
    model = whole_table(
        user,
        "Table from Failure Records…",
        {"life": "1000", "rate": "5e-5"},
        (0, ["4", "9", "12", "75"]),
        (1, ["1e-4", "1.5e-4", "5e-5"]),
    )
    for edited in (
        rb.add_arc(model, "Z", "Top"),
        rb.remove_arc(model, "X0", "Top", keep="Working"),
    ):
        user.given(edited)
        dialog = elicit(user, "Top")
        assert "(4, 9, 12 and 75 failures)" in dialog.notice.text()
        assert (dialog.typed(0, 0), dialog.buttons["Apply"].isEnabled()) == ("", False)
        user.answer("Cancel")


def test_two_questions_do_not_repeat_their_shares_for_a_new_parent(user):
    model = whole_table(
        user,
        "Table from Two Questions…",
        {"cases": "40"},
        (0, ["0.7", "0.15", "0.1", "0.05"]),
        (0, ["0.01", "0.3", "0.4", "0.9"]),
    )
    user.given(rb.add_arc(model, "Z", "Top"))
    user.select("Top")
    user.menu("Uncertainty", "Table from Two Questions…")
    assert "A parent was added since" in user.opened().notice.text()
    user.answer("Apply")
    assert not user.document.modified


@pytest.mark.parametrize("size", [float("inf"), 10])
def test_next_keeps_the_way_of_asking_and_invents_no_answer(user, size):
    user.given(rb.set_sample_size(parts_under(None, [0.1, 0.1]), size, ["Top"]))
    dialog = elicit(user, "Top")
    user.answer("Next")
    user.pick(dialog.asked, "Ask about Working")
    answer(user, "interval", low="0.99", high="0.999", confidence="80%")
    user.answer("Next")
    answer(user, "interval", low="0.9", high="0.99")
    user.answer("Next")
    answer(user, "handles")
    assert dialog.curve.plot.curves
    assert not dialog.buttons["Apply"].isEnabled()
    user.answer("Next")
    rows = user.model.nodes["Top"].definition.rows
    assert rows.unassessed.tolist() == [True, False, False, True]
    assert rows.doubts.marginal(rows.values, 2, 1).interval(0.8) == close_to((0.01, 0.1), 1e-6)


def test_nothing_known_is_an_answer_only_where_it_was_chosen(user):
    user.given(parts_under(None, [0.1, 0.1]))
    elicit(user, "Top")
    answer(user, "nothing")
    user.answer("Next")
    user.answer("Next")
    assert user.model.nodes["Top"].definition.rows.unassessed.tolist() == [False, True, True, True]


def test_a_value_missed_in_a_long_tail_is_marked(user):
    user.given(rb.add_node(rb.Model(), "Wear", states=["New", "Worn", "Failed"]))
    dialog = elicit(user, "Wear")
    ranges = [("0.85", "0.9", "0.95"), ("0.05", "0.0999", "0.15"), ("1e-5", "1e-4", "1e-3")]
    fields = {
        f"{key} {place}": text
        for place, texts in enumerate(ranges)
        for key, text in zip(("low", "share", "high"), texts, strict=True)
    }
    answer(user, "Each share, with its range", **fields)
    _, stated, fitted, misses = dialog.feedback.compared[-1]
    assert (stated, float(fitted), misses) == ("0.001", close_to(3.6e-4, 0.02), True)


def test_an_experts_name_is_saved_as_typed(user):
    user.given(lamp())
    for node, name in (("A", "Anna"), ("B", "Ann")):
        user.fill(elicit(user, node).form.expert, name)
        user.press("Tab")
        if popup := QApplication.activePopupWidget():
            popup.hide()
        answer(user, "beta", a="1", b="9")
        user.answer("Apply")
        assert prior(user, node).opinions[0].expert == name


def test_escape_asks_before_it_discards_answers(user):
    user.given(lamp())
    elicit(user, "A")
    user.press("Esc")
    assert user.opened() is None
    dialog = three_experts(user, "abc")
    user.press("Esc")
    reply(user, "Keep Editing")
    assert dialog.isVisible()
    user.press("Esc")
    reply(user, "Discard")
    assert (user.dialog, user.document.modified) == (None, False)


def test_extremely_narrow_answers_are_drawn_or_refused(user):
    user.given(lamp())
    dialog = elicit(user, "A")
    answer(user, "beta", a="1e25", b="1e25")
    assert "Mean 0.5," in dialog.feedback.summary.text()
    for method, fields in (("beta", {"a": "1e19"}), ("bounds", {"low": "0", "high": "1e-300"})):
        answer(user, method, **fields)
        assert "too little doubt" in dialog.feedback.problem.text()
    with pytest.raises(rb.ModelError, match="too narrow"):
        rb.set_prior(lamp(), "B", rb.Beta(1e19, 1e25))


def test_an_unnamed_mixture_can_be_edited_and_its_tabs_read(user):
    user.given(rb.set_prior(lamp(), "A", [rb.Beta(1, 9)] * 6))
    dialog = elicit(user, "A")
    tabs = dialog.experts
    assert tabs.tabText(5) == "Expert 6  17%"
    assert tabs.tabRect(5).width() >= tabs.fontMetrics().horizontalAdvance(tabs.tabText(5))
    answer(user, "beta", a="7", b="3")
    user.answer("Apply")
    assert failing(user, "A") == ["0.2"]


def test_a_sample_size_too_small_for_a_rare_state_is_warned_of(user):
    user.given(parts_under(rb.Gate("or"), [1e-4, 0.1]))
    user.menu("Uncertainty", "Equivalent Sample Size…")
    dialog = user.opened()
    assert "rare states of X0: 1e-4" in dialog.caution.text()
    assert "wholly below its bar" in dialog.caution.text()
    user.fill(dialog.tests, "10000")
    assert dialog.caution.text() == ""
