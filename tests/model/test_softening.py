import pytest

import reliabn_gui as rb
from reliabn_gui.model.edits.softening import convert_to_table, make_noisy
from reliabn_gui.model.errors import ModelError, TooLargeError
from tests.support import close_to
from tests.support.tree_models import model_of

NOISY = [
    (rb.Gate("or"), 1 - 0.9**3, "noisy-or"),
    (rb.Gate("k-of-n", 1), 1 - 0.9**3, "noisy-or"),
    (rb.Gate("and"), 0.1**3, "noisy-and"),
    (rb.Gate("k-of-n", 3), 0.1**3, "noisy-and"),
    (rb.Gate("k-of-n", 2), 3 * 0.1**2 * 0.9 + 0.1**3, None),
    (rb.Gate("xor"), 3 * 0.1 * 0.9**2 + 0.1**3, None),
]


@pytest.mark.parametrize(("gate", "failure", "kind"), NOISY)
def test_softening_keeps_the_probability_or_says_why_it_cannot(gate, failure, kind):
    model = model_of({"G": (gate, "A", "B", "C")})
    softened = {"table": convert_to_table(model, "G")}
    if kind:
        softened[kind] = make_noisy(model, "G")
    else:
        with pytest.raises(ModelError, match="has no noisy form"):
            make_noisy(model, "G")
    for wanted, each in softened.items():
        assert (each.nodes["G"].definition.kind, each.warnings()) == (wanted, [])
        assert rb.Inference(each).query().beliefs["G"]["Failed"] == close_to(failure)


def test_what_cannot_be_softened_is_refused():
    model = model_of({"Wide": ("or", *(f"e{i}" for i in range(40))), "Empty": ("and",)})
    with pytest.raises(TooLargeError, match=r"table of Wide would have 2,199,023,255,552 entries"):
        convert_to_table(model, "Wide")
    assert make_noisy(model, "Wide").nodes["Wide"].definition.kind == "noisy-or"
    with pytest.raises(ModelError, match="its inputs first"):
        make_noisy(model, "Empty")
    with pytest.raises(ModelError, match="e0 is not a logic gate"):
        convert_to_table(model, "e0")
