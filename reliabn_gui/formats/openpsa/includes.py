"""Joining a file with those that it includes, which must lie in its own folder or below."""

import re
from pathlib import Path

from reliabn_gui.formats import markup
from reliabn_gui.formats.files import Source, decode, read_bytes
from reliabn_gui.formats.markup import Element
from reliabn_gui.model.errors import FileError
from reliabn_gui.model.limits import MAX_FILE_BYTES, MAX_NESTING, MAX_XML_ELEMENTS

ROOT = "opsa-mef"
MOST_INCLUDES = 10_000
_POINTER = re.compile(r"xpointer\(\s*((?:/(?:[\w-]+|\*))+)\s*\)")


class Files:
    def __init__(self) -> None:
        self.notes: list[str] = []
        self._read: set[Path] = set()
        self._includes = self._size = self._elements = 0

    def root(self, source: Source) -> Element | None:
        """With all that it includes. None if the file is already part of the model."""
        path = Path(source.path).resolve()
        if path in self._read:
            return None
        self._read.add(path)
        root = markup.parse(source.text, source.path)
        if root.tag != ROOT:
            raise root.error(f"An Open-PSA file starts with <{ROOT}>, not with <{root.tag}>.")
        if "include" in source.text:
            self._complete(root, Path(source.path).parent.resolve(), (path,), 1)
        return root

    def _complete(
        self, element: Element, folder: Path, chain: tuple[Path, ...], depth: int
    ) -> None:
        self._elements += len(element.children)
        if depth > MAX_NESTING:
            raise element.error(f"The includes nest more than the limit of {MAX_NESTING} deep.")
        if self._elements > MAX_XML_ELEMENTS:
            raise element.error(f"The includes exceed the limit of {MAX_XML_ELEMENTS:,} elements.")
        children = []
        for child in element.children:
            if child.tag != "include":
                self._complete(child, folder, chain, depth + 1)
                children.append(child)
                continue
            path = _target(child, folder)
            if path.resolve() in chain:
                raise child.error(f"{path.name} includes itself.")
            holder = Element("", {}, str(path), 1)
            holder.children = _chosen(child, self._parsed(child, path))
            self._complete(holder, folder, (*chain, path.resolve()), depth + 1)
            children += holder.children
        element.children = children

    def _parsed(self, include: Element, path: Path) -> Element:
        try:
            text, notes = decode(read_bytes(path))
        except FileError as error:
            raise include.error(f"In the included {path.name}: {error.cause}") from None
        self.notes += [f"{path.name}: {note}" for note in notes]
        self._read.add(path.resolve())
        self._includes, self._size = self._includes + 1, self._size + len(text)
        if self._size > MAX_FILE_BYTES or self._includes > MOST_INCLUDES:
            raise include.error(
                f"The includes exceed the limit of {MAX_FILE_BYTES // 10**6} MB, or of "
                f"{MOST_INCLUDES:,} files."
            )
        return markup.parse(text, str(path))


def _target(include: Element, folder: Path) -> Path:
    from urllib.parse import unquote

    given = include.attributes.get("file") or unquote(include.required("href"))
    if include.attributes.get("parse", "xml") != "xml":
        raise include.error(f"{given} is included as text, which is not supported.")
    outside = include.error(
        f"{given!r} is not included, for safety: only files in the model’s own folder or below are."
    )
    # Told from the text, since merely looking up a network path would contact its host.
    if re.match(r"[a-zA-Z][\w+.-]*:|[/\\]", given) or "\0" in given:
        raise outside
    path = Path(include.path).parent / given.replace("\\", "/")
    try:
        if not path.resolve().is_relative_to(folder):
            raise outside
        if path.is_file():
            return path
    except (OSError, RuntimeError):
        pass
    raise include.error(f"The included file {given!r} is not there.")


def _chosen(include: Element, root: Element) -> list[Element]:
    chosen = [root]
    if pointer := include.attributes.get("xpointer", "").strip():
        if not (match := _POINTER.fullmatch(pointer)):
            raise include.error(
                f"The pointer {pointer!r} is not supported; only plain paths such as "
                f"xpointer(/{ROOT}/*) are."
            )
        candidates = [root]
        for step in match[1].split("/")[1:]:
            chosen = [each for each in candidates if step in ("*", each.tag)]
            candidates = [child for each in chosen for child in each.children]
        if not chosen:
            raise include.error(f"The pointer {pointer!r} finds nothing in {root.path}.")
    return root.children if chosen == [root] and root.tag == ROOT else chosen
