"""Opening and saving models in any of the formats."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib import resources
from pathlib import Path
from typing import NamedTuple

from reliabn_gui.formats import bif_reader, bif_writer, rbn
from reliabn_gui.formats.files import Source, decode, read_bytes, write_bytes
from reliabn_gui.formats.galileo import reader as galileo_reader
from reliabn_gui.formats.galileo import writer as galileo_writer
from reliabn_gui.formats.openpsa import reader as openpsa_reader
from reliabn_gui.formats.openpsa import writer as openpsa_writer
from reliabn_gui.model.errors import FileError, ReliaBNError
from reliabn_gui.model.limits import MAX_FILE_BYTES
from reliabn_gui.model.model import Model
from reliabn_gui.model.wording import listed

EXAMPLE_PREFIX = "example:"
Reader = Callable[[Sequence[Source]], tuple[Model, list[str]]]


class Format(NamedTuple):
    title: str
    suffix: str
    recognises: Callable[[str], bool]
    read: Reader
    """Gives the model, and notes on whatever was skipped or changed."""
    write: Callable[[Model], tuple[str, list[str]]] | None
    """Gives the text, and notes on whatever it loses."""


def _of_one_file(read: Callable[[str], tuple[Model, list[str]]]) -> Reader:
    def read_one(sources: Sequence[Source]) -> tuple[Model, list[str]]:
        if len(sources) > 1:
            raise FileError("Only an Open-PSA model can be read from several files.")
        return read(sources[0].text)

    return read_one


NATIVE = Format("ReliaBN model", ".rbn", rbn.recognises, _of_one_file(rbn.read), rbn.write)
BIF = Format(
    "BIF network", ".bif", bif_reader.recognises, _of_one_file(bif_reader.read), bif_writer.write
)
OPEN_PSA = Format(
    "Open-PSA fault tree",
    ".xml",
    openpsa_reader.recognises,
    openpsa_reader.read,
    openpsa_writer.write,
)
GALILEO = Format(
    "Galileo fault tree",
    ".dft",
    galileo_reader.recognises,
    _of_one_file(galileo_reader.read),
    galileo_writer.write,
)
FORMATS = (NATIVE, BIF, OPEN_PSA, GALILEO)
WRITTEN = tuple(each for each in FORMATS if each.write)


class Loaded(NamedTuple):
    model: Model
    notes: list[str]
    format: Format


def example_names() -> list[str]:
    files = resources.files("reliabn_resources").joinpath("examples").iterdir()
    return sorted(Path(file.name).stem for file in files if file.name.endswith(NATIVE.suffix))


def load(source: str | os.PathLike[str], *more: str | os.PathLike[str]) -> Loaded:
    """Read a file, whose format is told by its content, or `example:NAME`.

    `more` are further parts of an Open-PSA model.
    """
    sources, notes = list[Source](), list[str]()
    for path in [os.fspath(each) for each in (source, *more)]:
        with _blaming(path):
            text, assumed = decode(_content(path))
            if not text.strip():
                raise FileError("The file is empty.")
        notes += [f"{path}: {note}" if sources else note for note in assumed]
        sources.append(Source(path, text))
    path, text = sources[0]
    with _blaming(path):
        chosen = next((each for each in FORMATS if each.recognises(text)), None)
        if (chosen := chosen or format_named_by(Path(path))) is None:
            raise FileError(f"This is not a kind of file that ReliaBN reads: {_titles(FORMATS)}.")
        model, more_notes = chosen.read(sources)
    return Loaded(model, notes + more_notes, chosen)


@contextmanager
def _blaming(path: str) -> Iterator[None]:
    try:
        yield
    except FileError as error:
        error.path = error.path or path
        raise
    except ReliaBNError as error:
        raise FileError(str(error), path) from None


def save(model: Model, path: str | os.PathLike[str]) -> list[str]:
    """Write in the format that the file's extension names. Gives notes on what that loses."""
    path = Path(path)
    if (chosen := format_named_by(path)) is None or chosen.write is None:
        raise FileError(f"The extension must name a format: {_titles(WRITTEN)}.", str(path))
    if model.nodes.is_dynamic and chosen is not NATIVE:
        raise FileError(
            f"A {chosen.suffix} file cannot hold arcs from the previous slice. Unroll the model "
            "first.",
            str(path),
        )
    text, losses = chosen.write(model)
    content = text.encode(errors="backslashreplace")
    if len(content) > MAX_FILE_BYTES:
        cause = (
            f"The file would exceed the limit of {MAX_FILE_BYTES // 10**6} MB, and not open again."
        )
        raise FileError(cause, str(path))
    write_bytes(path, content)
    return losses


def holds_data(path: str | os.PathLike[str]) -> bool:
    """If not, what was learnt from the data should be written in their place."""
    return format_named_by(Path(path)) in (NATIVE, None)


def holds_priors(path: str | os.PathLike[str]) -> bool:
    """And laws in time. Galileo's writer takes both, and itself puts means for the priors."""
    return format_named_by(Path(path)) in (NATIVE, OPEN_PSA, GALILEO)


def _content(source: str) -> bytes:
    if not source.startswith(EXAMPLE_PREFIX):
        return read_bytes(Path(source))
    name = source.removeprefix(EXAMPLE_PREFIX)
    if name not in example_names():
        raise FileError(f"There is no such example; there are {listed(example_names(), 50)}.")
    return (
        resources.files("reliabn_resources").joinpath("examples", name + NATIVE.suffix).read_bytes()
    )


def format_named_by(path: Path) -> Format | None:
    name = path.name.lower().removesuffix(".gz")
    return next((each for each in FORMATS if name.endswith(each.suffix)), None)


def _titles(formats: Sequence[Format]) -> str:
    return ", ".join(f"{each.title} ({each.suffix})" for each in formats)
