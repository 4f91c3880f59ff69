"""Finding which of a set of impossible findings clash."""

from collections.abc import Callable, Sequence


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
