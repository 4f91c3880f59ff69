"""An answer whose rows stand for tests, so that their results can be entered."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from reliabn_gui.view.decide.answer import Answer


class Proposal(NamedTuple):
    node: str
    units: int
    age: float | None
    is_life_test: bool = False


@dataclass(frozen=True, kw_only=True, eq=False)
class Proposals(Answer):
    proposals: Sequence[Proposal]
