"""Elements to be written."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

IDENTIFIER = re.compile(r"[A-Za-z_]\w*(-\w+)*", re.ASCII)
_ILLEGAL = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


class Tag(NamedTuple):
    name: str
    attributes: tuple[tuple[str, str], ...] = ()
    children: "tuple[Tag, ...]" = ()
    text: str = ""

    def lines(self, indent: str = "") -> Iterator[str]:
        opening = self.name + "".join(f' {k}="{_escaped(v)}"' for k, v in self.attributes)
        if self.text:
            yield f"{indent}<{opening}>{_escaped(self.text)}</{self.name}>"
        elif not self.children:
            yield f"{indent}<{opening}/>"
        else:
            yield f"{indent}<{opening}>"
            for child in self.children:
                yield from child.lines(indent + "  ")
            yield f"{indent}</{self.name}>"


def tag(name: str, /, *children: Tag | float, **attributes: str) -> Tag:
    return Tag(name, tuple(attributes.items()), tuple(map(as_tag, children)))


def as_tag(value: Tag | float) -> Tag:
    return value if isinstance(value, Tag) else Tag("float", (("value", repr(float(value))),))


def described(label: str, extras: dict[str, str]) -> list[Tag]:
    """What may come first in a definition."""
    given = [tag("attribute", name=k, value=v) for k, v in extras.items() if v.strip()]
    labels = [Tag("label", text=" ".join(label.split()))] if label.strip() else []
    return labels + ([tag("attributes", *given)] if given else [])


def _escaped(text: str) -> str:
    return html.escape(_ILLEGAL.sub("\ufffd", text)).replace("\n", "&#10;").replace("\t", "&#9;")
