"""Scoring one batch after another, here or on workers."""

import pickle
import threading
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import closing
from functools import partial

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.decide.fleet.scorer import Scorer, Scores
from reliabn_gui.engine.parallel import mapped
from reliabn_gui.model.fleet import Seen, Units

Task = tuple[Seen, list[int]]

_kept = threading.local()


def scored(
    scorer: Scorer, batches: Iterable[Units], executor: Executor | None, poll: Poll
) -> Generator[tuple[Units, Scores], None, None]:
    """The batches are the same wherever they run, and so are the numbers. Ids stay here."""
    waiting: deque[Units] = deque()

    def tasks() -> Iterator[Task]:
        for units in batches:
            waiting.append(units)
            yield units.seen, list(units.problems)

    def here(task: Task, poll: Poll) -> Scores:
        return scorer.score(*task, poll)

    work = here if executor is None else partial(_elsewhere, pickle.dumps(scorer.recipe))
    with closing(mapped(work, tasks(), executor, poll)) as results:
        for scores in results:
            units = waiting.popleft()
            yield units, scores._replace(problems={**scores.problems, **units.problems})


def _elsewhere(recipe: bytes, task: Task, poll: Poll) -> Scores:
    """A worker compiles once, and keeps that for the batches to come."""
    if getattr(_kept, "recipe", None) != recipe:
        posterior, question = pickle.loads(recipe)
        _kept.scorer, _kept.recipe = Scorer(posterior, question, poll), recipe
    scorer: Scorer = _kept.scorer
    return scorer.score(*task, poll)
