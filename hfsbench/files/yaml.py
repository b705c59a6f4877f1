"""Read YAML as plain data, within limits, and find the line of any entry.

Values are built from the parser's events, so no tag can construct an object, and nesting is
refused before it is followed. Scalars follow YAML 1.2: `1e3` is a number, `010` is ten, and `no`
and `1:30` are text.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from hfsbench import limits
from hfsbench.errors import InputError
from hfsbench.files.text import read_text

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_INTEGER = re.compile(r"[-+]?[0-9][0-9_]{0,99}")
_FLOAT = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_LINE_START = re.compile(r"^[ \xa0-]*(\w+:[ \xa0]*)?", re.MULTILINE)
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False, ".inf": float("inf")}
_TEXT_TAGS = {"!", "tag:yaml.org,2002:str"}
_PLAIN_TAGS = {f"tag:yaml.org,2002:{kind}" for kind in ("int", "float", "bool", "seq", "map")}
_HINTS = {
    "escape": "Write a Windows path in single quotes, or with forward slashes.",
    "hexdecimal": "Write a Windows path in single quotes, or with forward slashes.",
    "tab": "Indent with spaces, not tabs.",
    "cannot start any token": "Indent with spaces, not tabs, and quote text with @, % or `.",
    "alphabetic or numeric": "Put a pattern that starts with * in quotes.",
    "mapping values": "Check the indentation, and put text that holds a colon in quotes.",
}


@dataclass(frozen=True)
class Document:
    """A YAML file's text and data."""

    text: str
    data: Any

    def line(self, path: Sequence[str | int]) -> int:
        """The line of the entry at `path`. Steps that the file lacks are passed over."""
        node = yaml.compose(self.text, _LOADER)
        line = node.start_mark.line if node else 0
        for step in path:
            if isinstance(node, yaml.MappingNode):
                for key, value in node.value:
                    if key.value == step:
                        line, node = key.start_mark.line, value
                        break
            elif isinstance(node, yaml.SequenceNode) and step in range(len(node.value)):
                node = node.value[step]
                line = node.start_mark.line
        return int(line) + 1


def load_yaml(path: Path, encoding: str | None = None) -> Document:
    return parse_yaml(read_text(path, encoding), path)


def parse_yaml(text: str, path: Path | str) -> Document:
    """`path` names the text in errors."""
    if "\xa0" in text:  # Text pasted from a page has no-break spaces where YAML needs plain ones.
        text = _LINE_START.sub(lambda start: start[0].replace("\xa0", " "), text)
    try:
        return Document(text, _Builder(yaml.parse(text, _LOADER)).document())
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(f"{path}, line {line}: {_describe(error)}") from None
    except yaml.reader.ReaderError as error:
        line = text.encode()[: error.position].count(b"\n") + 1
        raise InputError(f"{path}, line {line}: {error.reason}.") from None


def _describe(error: yaml.MarkedYAMLError) -> str:
    if isinstance(error, _Refusal):
        return str(error.problem)
    hint = next((f" {hint}" for sign, hint in _HINTS.items() if sign in str(error.problem)), "")
    within = ""
    if error.context and error.context_mark:
        within = f" {error.context} that starts on line {error.context_mark.line + 1}"
    return f"not valid YAML: {error.problem}{within}.{hint}"


class _Refusal(yaml.MarkedYAMLError):
    def __init__(self, problem: str, event: Any) -> None:
        super().__init__(problem=problem, problem_mark=event.start_mark)


class _Builder:
    def __init__(self, events: Iterator[Any]) -> None:
        self._events = events
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._nodes = 0
        self._aliased_nodes = 0

    def document(self) -> Any:
        found = None
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                data = self._value(next(self._events), depth=0)
                if data is not None and found is not None:
                    raise _Refusal("a second document starts here; a file holds one.", event)
                found = found if data is None else data
        return found

    def _value(self, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            return self._aliased(event)
        if event.tag and event.tag not in _TEXT_TAGS | _PLAIN_TAGS:
            raise _Refusal(f"the tag {event.tag} is not allowed; only plain data is read.", event)
        nodes_before = self._nodes
        self._nodes += 1
        if isinstance(event, yaml.ScalarEvent):
            value = _scalar(event)
        elif depth == limits.YAML_DEPTH:
            raise _Refusal(f"nested deeper than the limit of {limits.YAML_DEPTH} levels.", event)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self._value(item, depth + 1) for item in self._until(yaml.SequenceEndEvent)]
        else:
            value = self._mapping(depth + 1)
        if event.anchor:
            self._anchors[event.anchor] = (value, self._nodes - nodes_before)
        return value

    def _mapping(self, depth: int) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        first_lines: dict[str, int] = {}
        for key in self._until(yaml.MappingEndEvent):
            if not isinstance(key, yaml.ScalarEvent):
                raise _Refusal("a key must be plain text. Put text with { or [ in quotes.", key)
            if key.value in first_lines:
                raise _Refusal(
                    f'duplicate key "{key.value}"; it is on line {first_lines[key.value]} too.', key
                )
            first_lines[key.value] = key.start_mark.line + 1  # type: ignore[union-attr]
            value = self._value(next(self._events), depth)
            if key.value != "<<":
                mapping[key.value] = value
                continue
            for merged in value if isinstance(value, list) else [value]:
                if not isinstance(merged, dict):
                    raise _Refusal("<< merges mappings only.", key)
                mapping = merged | mapping
        return mapping

    def _aliased(self, event: Any) -> Any:
        if event.anchor not in self._anchors:
            raise _Refusal(
                f"no anchor named &{event.anchor}. Put a pattern that starts with * in quotes.",
                event,
            )
        value, size = self._anchors[event.anchor]
        self._nodes += size
        self._aliased_nodes += size
        if self._aliased_nodes > limits.YAML_ALIASED_NODES:
            raise _Refusal(
                f"aliases repeat more values than the limit of {limits.YAML_ALIASED_NODES:,}.",
                event,
            )
        return value

    def _until(self, end: type) -> Iterator[Any]:
        while not isinstance(event := next(self._events), end):
            yield event


def _scalar(event: Any) -> Any:
    text = event.value
    if event.tag in _TEXT_TAGS or (event.style and not event.tag):
        return text
    if _INTEGER.fullmatch(text):
        return int(text.replace("_", ""))
    if _FLOAT.fullmatch(text):
        return float(text)
    return _WORDS.get(text.lower(), text)
