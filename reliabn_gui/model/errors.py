"""Errors whose message is fit to show to the user as it stands."""

from collections.abc import Iterable


class ReliaBNError(Exception):
    """Something in the user's input cannot be accepted."""


class ModelError(ReliaBNError):
    """A model, an edit or a finding is not valid."""


class TooLargeError(ReliaBNError):
    """A limit on size or memory would be exceeded."""


class ImpossibleEvidenceError(ReliaBNError):
    """The findings have probability zero. `nodes` names a smallest set of them that clash."""

    def __init__(self, message: str, nodes: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.nodes = tuple(nodes)


class FileError(ReliaBNError):
    """A file cannot be read or written. Shown as `pump.bif:41: cause`."""

    def __init__(self, cause: str, path: str = "", line: int | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.path = path
        self.line = line

    def __str__(self) -> str:
        place = self.path if self.line is None else f"{self.path}:{self.line}"
        return f"{place}: {self.cause}" if place else self.cause
