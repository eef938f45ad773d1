"""The edges of a Graphviz DOT file, as a sheet with the columns from and to."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from hybrid.data import limits
from hybrid.data.errors import InputError
from hybrid.reading.containers.grid import Sheet

_COMMENT = r"//[^\n]*|/\*.*?(?:\*/|\Z)|^[ \t]*#[^\n]*"
_TOKEN = re.compile(
    rf'(?P<comment>{_COMMENT})|"(?P<quoted>(?:[^"\\]|\\.)*+)"|(?P<word>[\w.]+)|->|--|\n|\S', re.S | re.M
)
_HEAD = re.compile(rf"(?:\s|{_COMMENT})*+(?:strict\s+)?(?:di)?graph\b[^{{\n,;]*\s*\{{", re.S | re.M | re.I)
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")


def is_dot(text: str) -> bool:
    return _HEAD.match(text[:5000]) is not None


@dataclass
class _Block:
    """What stands between two braces."""

    nodes: list[str] = field(default_factory=list)
    last: list[str] = field(default_factory=list)  # the node or group that was just read
    tails: list[str] = field(default_factory=list)  # those before an arrow that has no head yet
    in_edge: bool = False  # `last` is the head of an edge


def dot_sheet(text: str) -> tuple[Sheet, dict[str, str]]:
    """Return the edges, and the label of each node that has one."""
    rows = [["from", "to"]]
    places = ["the graph"]
    labels: dict[str, str] = {}
    blocks = [_Block()]
    tokens = _tokens(text)
    for line, kind, token in tokens:
        ends = [token] if kind == "name" else None
        if kind == "{":
            blocks.append(_Block())
        elif kind == "}" and len(blocks) > 1:
            ends = blocks.pop().nodes
        elif kind == "[":
            label = _label_among_attributes(tokens)
            if label and blocks[-1].last and not blocks[-1].in_edge:
                labels[blocks[-1].last[0]] = label
        elif kind == "word" and token in _KEYWORDS:
            blocks[-1].last = []
        elif kind == "->":
            blocks[-1].tails = blocks[-1].last
        elif kind == "--":
            raise InputError(f"line {line}: an edge has no direction; write a digraph, with arrows such as 3 -> 7")
        if ends is not None:
            block = blocks[-1]
            if len(rows) + len(block.tails) * len(ends) > limits.ARCS or len(blocks) > limits.JSON_DEPTH:
                raise InputError(f"line {line}: more than {limits.ARCS:,} arcs, or braces nested too deep; simplify it")
            edges = [[tail, head] for tail in block.tails for head in ends]
            rows += edges
            places += [f"line {line}"] * len(edges)
            block.nodes += ends
            block.last = ends
            block.in_edge = bool(block.tails)
            block.tails = []
    if len(blocks) > 1:
        raise InputError("the graph has a brace that is never closed; check that the file is whole")
    return Sheet(rows, places=places), labels


def _tokens(text: str) -> Iterator[tuple[int, str, str]]:
    """Yield each token's line, kind and text.

    A name that is no node, such as a port or a setting, has the kind "word".
    """
    line = 1
    previous = ""
    for found in _TOKEN.finditer(text):
        line += found[0].count("\n")
        if found["comment"] or found[0] == "\n":
            continue
        name = found["word"] or (found["quoted"] or "").replace('\\"', '"')
        is_keyword = (found["word"] or "").lower() in _KEYWORDS
        is_setting = previous in ("=", ":", "subgraph") or text[found.end() : found.end() + 20].lstrip().startswith("=")
        yield line, ("word" if is_keyword or is_setting else "name") if name else found[0], name
        previous = found[0]


def _label_among_attributes(tokens: Iterator[tuple[int, str, str]]) -> str:
    """Return the label, and read on to the closing bracket."""
    names = []
    for _, kind, token in tokens:
        if kind == "]":
            break
        if token:
            names.append(token)
    return names[names.index("label") + 1] if "label" in names[:-1] else ""
