"""Bytes to text, whichever way an editor or spreadsheet saved them."""

import codecs
import os
import re
import unicodedata
from os import PathLike
from pathlib import Path

from fairrota_client.errors import BadInput
from fairrota_client.notices import notice

StrPath = str | PathLike[str]

# A roster or a plan may be as large as the services allow; no other table comes near that.
MOST_BYTES, MOST_TABLE_BYTES = 200_000_000, 20_000_000


# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_WESTERN_CODE_PAGES = ("cp1252", "mac_roman", "cp850")
_WESTERN_TEXT = re.compile("[\0-\x7fáàâãäåæçéèêëíìîïñóòôõöøúùûüßÁÀÄÅÇÉÈÍÑÓÒÖØÚÜºª°·¿¡€£«»–—‘’“”…\xa0]*")
# A wrong code page gives itself away: ·, quotes or capitals inside words, or words of accents alone.
_GARBLED = re.compile("[a-z][À-Þ–—‘“”…¡¿£«»\xa0][a-z]|[a-km-z]·[a-z]|[À-ÿ]{4}")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))


def read_bytes(path: StrPath, most: int = MOST_BYTES) -> bytes:
    try:
        with Path(path).open("rb") as file:
            check_size(size := os.fstat(file.fileno()).st_size, path, most)
            data = file.read() if size else file.read(most + 1)  # a pipe states no size
    except OSError as error:
        raise BadInput(f"{path}: cannot be read: {error.strerror}; check its name and place") from None
    check_size(len(data), path, most)
    return data


def exists(path: StrPath) -> bool:
    """Tell whether a file exists. A name that is too long or out of reach does not, and reading says why."""
    return os.access(path, os.F_OK)


def check_size(size: int, source: StrPath, most: int = MOST_BYTES) -> None:
    if size > most:
        raise BadInput(
            f"{source}: holds more than {most // 10**6} MB, the most that is read; "
            "split it, or delete what is not needed"
        )


def decode(data: bytes, source: StrPath) -> str:
    """Give the text of a file, with a line feed ending each line. A guessed code page gets a notice."""
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise BadInput(
                f"{source}: is damaged: byte {error.start} is not {encoding}; save it again as UTF-8"
            ) from None
        if _is_mostly_utf8(data):
            line = data.count(b"\n", 0, error.start) + 1
            raise BadInput(
                f"{source}, line {line}: has a character that is not UTF-8, as the rest is; type it again"
            ) from None
        text = _decode_code_page(data, source)
    text = text.rstrip("\x1a\0")
    if "\0" in text:
        raise BadInput(f"{source}: is not a text file or a workbook; save the table as CSV or .xlsx")
    return re.sub("\r+\n|\r", "\n", tidy(text))


def tidy(text: str) -> str:
    """Remove invisible marks, and join each accent to its letter."""
    return text if text.isascii() else unicodedata.normalize("NFC", text.translate(_INVISIBLE))


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:400]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) // 4:
            return encoding
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode(errors="replace")
    return 2 * text.count("\ufffd") < sum(not char.isascii() for char in text) - text.count("\ufffd")


def _decode_code_page(data: bytes, source: StrPath) -> str:
    encoding = _guess_code_page(data)
    if encoding is None:
        raise BadInput(f"{source}: is not text in any known encoding; save it as UTF-8")
    text = data.decode(encoding)
    sample = next((word for word in re.findall(r"[^\s,;|]+", text) if not word.isascii()), "")
    notice(f"{source} is not UTF-8 and was read as {encoding}. If {sample!r} looks wrong, save it as UTF-8.")
    return text


def _guess_code_page(data: bytes) -> str | None:
    """Try the Western code pages first, as statistical detection goes astray on a few accents."""
    for encoding in _WESTERN_CODE_PAGES:
        text = data.decode(encoding, errors="replace")
        if _WESTERN_TEXT.fullmatch(text) and not _GARBLED.search(text):
            return encoding
    from charset_normalizer import from_bytes

    best = from_bytes(data).best()
    return best.encoding if best else None
