"""Orders of the events to try. None is best for all trees, and they differ a thousandfold."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from reliabn_gui.engine.bdd.logic import Flat

_MOST_COMPARED = 32

_Key = Callable[[int], tuple[int, ...]]


def orders(flat: Flat, tops: Sequence[int]) -> Iterator[list[int]]:
    """Of the events' formulas, from the top of the diagram. All are depth-first walks."""
    inputs = {gate: [literal >> 1 for literal in own] for gate, own in flat.items()}
    inputs[0] = list(dict.fromkeys(literal >> 1 for literal in tops if literal > 1))
    uses = Counter(each for own in inputs.values() for each in own)
    behind = {each: 1 << bit for bit, each in enumerate(uses.keys() - inputs.keys())}
    depths = dict.fromkeys(behind, 0)
    for gate in flat:
        behind[gate], depths[gate] = 0, 1 + max(depths[each] for each in inputs[gate])
        for each in inputs[gate]:
            behind[gate] |= behind[each]
    sizes = {each: bits.bit_count() for each, bits in behind.items()}

    def walk(key: _Key) -> dict[int, list[int]]:
        return {gate: sorted(own, key=key) for gate, own in inputs.items()}

    yield _depth_first(walk(lambda each: (-depths[each], -uses[each])))
    yield _finishing(walk(lambda each: (-uses[each],)), behind)
    yield _interleaved(walk(lambda each: (-sizes[each], -uses[each])))
    yield _depth_first(walk(lambda each: (-uses[each],)))
    yield _depth_first(walk(lambda each: (each not in flat, sizes[each], -uses[each])))
    yield _depth_first(inputs)


def _depth_first(inputs: dict[int, list[int]]) -> list[int]:
    seen: dict[int, None] = {}
    waiting = [0]
    while waiting:
        if (each := waiting.pop()) not in seen:
            seen[each] = None
            waiting += reversed(inputs.get(each, ()))
    return [each for each in seen if each not in inputs]


def _finishing(inputs: dict[int, list[int]], behind: dict[int, int]) -> list[int]:
    """Of the inputs that have some events placed, the one that lacks fewest goes next."""
    order, placed, waiting = [], 0, [inputs[0][::-1]]

    def lacking(each: int) -> float:
        return (behind[each] & ~placed).bit_count() if behind[each] & placed else math.inf

    while waiting:
        if not (own := waiting[-1]):
            waiting.pop()
            continue
        candidates = range(len(own) - 1, max(len(own) - _MOST_COMPARED, 0) - 1, -1)
        if behind[each := own.pop(min(candidates, key=lambda p: lacking(own[p])))] & ~placed:
            if each in inputs:
                waiting.append(inputs[each][::-1])
            else:
                order.append(each)
                placed |= behind[each]
    return order


def _interleaved(inputs: dict[int, list[int]]) -> list[int]:
    """A new event goes right after the one met last, even if that was met before (Fujii, 1993)."""
    following: dict[int, int] = {0: 0}
    ends: dict[int, int] = {}
    waiting, last = [(0, False)], 0
    while waiting:
        each, is_done = waiting.pop()
        if is_done:
            ends[each] = last
        elif each in inputs and each not in ends:
            waiting += [(each, True), *((own, False) for own in reversed(inputs[each]))]
        elif each in ends:
            last = ends[each]
        else:
            following[each], following[last] = following[last], each
            last = ends[each] = each
    order = [following[0]]
    while order[-1]:
        order.append(following[order[-1]])
    return order[:-1]
