"""Parses a DIGGS document into a tree whose links can be followed. Entities and DTDs are refused."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from ...schema.errors import InputError
from ...schema.limits import MAX_XML_DEPTH


@dataclass(slots=True, eq=False)
class Element:
    """An XML element, without namespace prefixes. A search that finds nothing gives an empty, false one, never None."""

    name: str = ""
    attributes: dict[str, str] = field(default_factory=dict)
    line: int = 0
    parent: "Element | None" = None
    pieces: list[str] = field(default_factory=list)
    children: list["Element"] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.name)

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()

    @property
    def title(self) -> str:
        return self.child("name").text or self.attributes.get("id", "")

    def child(self, name: str) -> "Element":
        return next((child for child in self.children if child.name == name), Element())

    def all(self, *names: str) -> Iterator["Element"]:
        """The descendants of these names, in the order of the document."""
        waiting = self.children[::-1]
        while waiting:
            element = waiting.pop()
            if element.name in names:
                yield element
            waiting += element.children[::-1]

    def first(self, *names: str) -> "Element":
        return next(self.all(*names), Element())

    def inherited(self, attribute: str) -> str:
        """Its own attribute, or that of the nearest ancestor that has one."""
        return self.attributes.get(attribute) or (self.parent.inherited(attribute) if self.parent else "")


@dataclass
class Document:
    root: Element
    by_id: dict[str, Element]

    def named(self, reference: str) -> Element:
        return self.by_id.get(reference.rpartition("#")[2], Element())

    def follow(self, element: Element) -> Element:
        """The element that an `xlink:href` points to, or the element itself if it has no link."""
        return self.named(element.attributes["href"]) if "href" in element.attributes else element


def parse(text: str) -> Document:
    parser = expat.ParserCreate()
    document = Document(Element(), {})
    open_elements = [document.root]

    def start(name: str, attributes: dict[str, str]) -> None:
        line = parser.CurrentLineNumber
        if len(open_elements) > MAX_XML_DEPTH:
            raise InputError(f"its elements nest over {MAX_XML_DEPTH} deep at line {line}. Is it DIGGS?")
        local = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        element = Element(name.rpartition(":")[2], local, line, open_elements[-1])
        if "id" in local:
            document.by_id[local["id"]] = element
        open_elements[-1].children.append(element)
        open_elements.append(element)

    def refuse_doctype(*_: object) -> None:
        raise InputError("it has a DOCTYPE, which DIGGS does not use and which is not read. Remove it.")

    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: open_elements.pop()
    parser.CharacterDataHandler = lambda text: open_elements[-1].pieces.append(text)
    parser.StartDoctypeDeclHandler = refuse_doctype
    try:
        parser.Parse(text.rstrip("\0\x1a"), True)
    except expat.ExpatError as error:
        raise InputError(f"its XML is broken: {error}. Export it again.") from None
    return document
