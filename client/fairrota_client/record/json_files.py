"""Messages as JSON, and the JSON files of a plan or publication, each with its format's version."""

import json
from pathlib import Path
from typing import Any, TypeVar

from google.protobuf.json_format import MessageToDict, ParseDict, ParseError
from google.protobuf.message import Message

from fairrota_client.errors import BadInput
from fairrota_client.tables.formats.text import StrPath, decode, read_bytes

M = TypeVar("M", bound=Message)

FORMAT_VERSION = 1


def as_json(message: Message) -> dict[str, Any]:
    """Protobuf's JSON form, with the fields named as in the protos and zeros written out."""
    return MessageToDict(message, preserving_proto_field_name=True, always_print_fields_with_no_presence=True)


def write_json(path: Path, content: dict[str, Any], indent: int | None = None) -> None:
    path.write_text(json.dumps({"format_version": FORMAT_VERSION, **content}, indent=indent) + "\n")


def read_json(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(decode(read_bytes(path), path))
    except json.JSONDecodeError as error:
        raise BadInput(f"{path}: is damaged: {error}") from None
    version = content.get("format_version") if isinstance(content, dict) else None
    if version != FORMAT_VERSION:
        raise BadInput(f"{path}: has format_version {version}, and this fairrota reads {FORMAT_VERSION}")
    return dict(content)


def parse_json(content: Any, message: M, path: StrPath) -> M:
    try:
        return ParseDict(content, message, ignore_unknown_fields=True)
    except (ParseError, TypeError) as error:
        raise BadInput(f"{path}: is damaged: {error}") from None
