"""Finding which of a set of impossible findings clash."""

from collections.abc import Callable, Mapping, Sequence

from reliabn_gui.model.errors import ImpossibleEvidenceError
from reliabn_gui.model.findings import Finding, Forced, describe


def impossible(
    evidence: Mapping[str, Finding], can_hold: Callable[[Mapping[str, Finding]], bool]
) -> ImpossibleEvidenceError:
    forced = [name for name, finding in evidence.items() if isinstance(finding, Forced)]
    seen = [name for name, finding in evidence.items() if not isinstance(finding, Forced)]

    def is_possible(names: list[str]) -> bool:
        return can_hold({name: evidence[name] for name in names})

    # Forcing can make the impossible possible, so it stays on while the clash is sought.
    clash = smallest_clash(seen, lambda names: is_possible(forced + names))
    for name in forced.copy():
        others = [other for other in forced if other != name]
        if not is_possible(others + clash):
            forced = others
    culprits = {name: evidence[name] for name in evidence if name in forced or name in clash}
    verdict = "cannot happen in this model" if len(culprits) == 1 else "cannot hold together"
    message = f"Impossible evidence: {describe(culprits, most=20)} {verdict}."
    return ImpossibleEvidenceError(message, culprits)


def smallest_clash(names: Sequence[str], is_possible: Callable[[list[str]], bool]) -> list[str]:
    """A subset that is impossible, and would be possible without any one of its members.

    The whole set must be impossible, and the empty one possible. Each member is found by bisection,
    so a clash of k among n findings takes about k log n tests.
    """
    clash: list[str] = []
    candidates = list(names)
    while candidates and is_possible(clash):
        low, high = 1, len(candidates)
        while low < high:
            middle = (low + high) // 2
            if is_possible(clash + candidates[:middle]):
                low = middle + 1
            else:
                high = middle
        clash.append(candidates[low - 1])
        del candidates[low - 1 :]
    return clash[::-1]
