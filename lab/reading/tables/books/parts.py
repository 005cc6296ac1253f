"""XML from a workbook, read piece by piece and without entities."""

import io
from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from xml.etree.ElementTree import Element, iterparse
from xml.parsers import expat

from standards.findings import Refusal


def elements(xml: bytes, *names: str) -> Iterator[tuple[str, Element]]:
    """Each element with one of these names, in any namespace, once it is complete. It is emptied afterwards."""
    _refuse_entities(xml)
    wanted: dict[str, str] = {}
    for _, element in iterparse(io.BytesIO(xml)):
        if (name := wanted.get(element.tag)) is None:
            name = wanted[element.tag] = local(element.tag) if local(element.tag) in names else ""
        if name:
            yield name, element
            element.clear()


def local(name: str) -> str:
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    """By their names without a namespace. Of two such, the first counts."""
    return {local(name): value for name, value in reversed(element.attrib.items())}


def _refuse_entities(xml: bytes) -> None:
    def refuse(*_: Any) -> None:
        raise Refusal("file", "table.damaged")

    def stop(*_: Any) -> None:
        raise StopIteration

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler, parser.StartElementHandler = refuse, stop
    with suppress(StopIteration):
        parser.Parse(xml, True)
