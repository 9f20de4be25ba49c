"""A service's complaints about a request, reworded for the person who gave the files and options."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from fairrota_client.errors import BadInput


@contextmanager
def naming_sources(sources: Mapping[str, object]) -> Iterator[None]:
    """Reword a complaint about a request's field in terms of the file or flag that it came from.

    `sources` maps the start of a field's path to its source. A complaint about any other field is left for
    an outer `naming_sources`.
    """
    try:
        yield
    except BadInput as error:
        places = [_place(field, sources) for field, _ in error.fields]
        if not any(places):
            raise
        lines = []
        for place, (field, cause) in zip(places, error.fields, strict=True):
            lines.append(f"{place or field}: {cause}")
        raise BadInput("\n".join(lines), () if all(places) else error.fields) from error


def _place(field: str, sources: Mapping[str, object]) -> str | None:
    field = field.removeprefix("start.")
    for prefix in sorted(sources, key=len, reverse=True):
        if sources[prefix] and field.startswith(prefix):
            rest = _counted_from_one(field.removeprefix(prefix).lstrip("."))
            return f"{sources[prefix]}: {rest}" if rest else str(sources[prefix])
    return None


def _counted_from_one(path: str) -> str:
    """Turn a path such as `weeks[0].days[2]` into "week 1, day 3"."""
    words = re.sub(r"\[(\d+)\]\.?", lambda index: f" no. {int(index[1]) + 1}, ", path).strip(", ")
    return re.sub(r"(subcycle|week|day|driver|list|pattern)s no\.", r"\1", words)
