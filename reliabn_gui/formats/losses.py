"""What a model holds beside its network, which only our own format has a place for."""

from reliabn_gui.model.model import Model


def beside_the_network(model: Model) -> list[str]:
    present = {
        "the data sets": model.data,
        "the findings": model.evidence,
        "the scenarios": model.scenarios,
        "the requirements": model.requirements,
        "the calibration questions": model.calibration.questions,
        "the inspection costs": model.inspection_costs,
        "the costs of tests": model.test_costs,
        "the required and forbidden arcs": model.arc_rules,
    }
    return [what for what, is_there in present.items() if is_there]
