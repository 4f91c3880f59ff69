"""Opening and saving models in any of the formats."""

import os
from collections.abc import Callable
from importlib import resources
from pathlib import Path
from typing import NamedTuple

from reliabn_gui.formats import bif_reader, bif_writer, rbn
from reliabn_gui.formats.files import decode, read_bytes, write_bytes
from reliabn_gui.model.errors import FileError, ReliaBNError
from reliabn_gui.model.limits import MAX_FILE_BYTES
from reliabn_gui.model.model import Model
from reliabn_gui.model.wording import listed

EXAMPLE_PREFIX = "example:"


class Format(NamedTuple):
    title: str
    suffix: str
    recognises: Callable[[str], bool]
    read: Callable[[str], tuple[Model, list[str]]]
    """Gives the model, and notes on whatever was skipped or changed."""
    write: Callable[[Model], tuple[str, list[str]]]
    """Gives the text, and notes on whatever it loses."""


NATIVE = Format("ReliaBN model", ".rbn", rbn.recognises, rbn.read, rbn.write)
BIF = Format("BIF network", ".bif", bif_reader.recognises, bif_reader.read, bif_writer.write)
FORMATS = (NATIVE, BIF)


class Loaded(NamedTuple):
    model: Model
    notes: list[str]
    format: Format


def example_names() -> list[str]:
    files = resources.files("reliabn_resources").joinpath("examples").iterdir()
    return sorted(Path(file.name).stem for file in files if file.name.endswith(NATIVE.suffix))


def load(source: str | os.PathLike[str]) -> Loaded:
    """Read a file, whose format is told by its content, or `example:NAME`."""
    source = os.fspath(source)
    try:
        text, notes = decode(_content(source))
        chosen = next((each for each in FORMATS if each.recognises(text)), None)
        if not text.strip():
            raise FileError("The file is empty.")
        if (chosen := chosen or format_named_by(Path(source))) is None:
            raise FileError(f"This is not a kind of file that ReliaBN reads: {_known_formats()}.")
        model, more_notes = chosen.read(text)
    except FileError as error:
        raise FileError(error.cause, source, error.line) from None
    except ReliaBNError as error:
        raise FileError(str(error), source) from None
    return Loaded(model, notes + more_notes, chosen)


def save(model: Model, path: str | os.PathLike[str]) -> list[str]:
    """Write in the format that the file's extension names. Gives notes on what that loses."""
    path = Path(path)
    if (chosen := format_named_by(path)) is None:
        raise FileError(f"The extension must name a format: {_known_formats()}.", str(path))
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


def _known_formats() -> str:
    return ", ".join(f"{each.title} ({each.suffix})" for each in FORMATS)
