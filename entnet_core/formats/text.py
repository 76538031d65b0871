"""Reading the text files that users write, however their editor or instrument saved them."""

import codecs
import io
import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from entnet_core.formats.compression import binary_format, decompressed, first_bytes, read_bytes
from entnet_core.support.errors import errors_after

_SAMPLE_BYTES = 20_000

# What Windows, DOS and the old Mac write, by country. A file does not say which of them it is in.
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "gb18030", "cp932", "cp949", "big5", "cp1254", "cp1253"),
    *("euc_jp", "koi8_r", "iso8859_2", "cp866", "cp850", "mac_roman"),
)


def read_text(path: str | Path, max_bytes: int) -> str:
    """The file's text, with plain line ends."""
    return decode(read_bytes(path, max_bytes), path)


@contextmanager
def streamed_text(path: Path) -> Iterator[TextIO]:
    """For a trajectory, which may be too large to read whole. An error in the block gets the file's name."""
    with decompressed(path) as data, io.TextIOWrapper(data, "utf-8-sig", "replace") as text, errors_after(f"{path}, "):
        yield text


def first_text(path: Path) -> str:
    """The ASCII characters that the file begins with, without white space before them; empty if it cannot be read."""
    return first_bytes(path).decode("ascii", errors="ignore").replace("\0", "").lstrip()


def decode(data: bytes, path: str | Path, sense: Callable[[str], int] | None = None) -> str:
    """The text with plain line ends.

    `sense` counts the words that the caller knows in a text. It settles the code page of a text of few words.
    """
    refuse_binary(data, path)
    try:
        text = data.decode(_unicode_encoding(data))
    except UnicodeDecodeError:
        text = data.decode(_code_page(data, sense), errors="replace")
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        name = binary_format(data) or f"a binary one of an unknown format: line {line} holds a zero byte"
        raise ValueError(f"{path}: this is not a text file, but {name}.")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Text that was copied from a page or a chat may still have its fence.
    return re.sub(r"(?m)^```\w*$", "", text) if text.startswith("```") else text


def refuse_binary(data: bytes, path: str | Path) -> None:
    if b"\0" in data[:4096] and (name := binary_format(data)):
        raise ValueError(f"{path}: this is not a text file, but {name}.")


def folded(text: str) -> str:
    """In lower case, without accents, and with plain spaces: the form in which headings are compared."""
    letters = (c for c in unicodedata.normalize("NFKD", text.casefold()) if not "\u0300" <= c <= "\u036f")
    return " ".join(unicodedata.normalize("NFC", "".join(letters)).split())


def _unicode_encoding(data: bytes) -> str:
    # UTF-32's little-endian mark begins with UTF-16's, so it comes first.
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a mark, UTF-16 shows by the zero byte in each digit and each space.
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if even + odd > len(data[:2000]) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _code_page(data: bytes, sense: Callable[[str], int] | None) -> str:
    sample = _foreign_lines(data)
    readings = {}
    for code_page in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            readings[code_page] = sample.decode(code_page)
    if sense is not None:
        scores = {code_page: sense(text) for code_page, text in readings.items()}
        best = max(scores.values(), default=0)
        readings = {code_page: text for code_page, text in readings.items() if scores[code_page] == best}
    # Western words have an accent here and there. Other scripts come as long runs.
    if "cp1252" in readings and not re.search(rb"[\x80-\xff]{3}", sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    likeliest = from_bytes(sample, cp_isolation=list(readings)).best()
    return likeliest.encoding if likeliest else next(iter(readings), "cp1252")


def _foreign_lines(data: bytes) -> bytes:
    """The first lines that are not plain ASCII. The sample ends between two characters, whatever the code page."""
    sample = b""
    for line in io.BytesIO(data):
        if not line.isascii():
            sample += line
            if len(sample) > _SAMPLE_BYTES:
                # No code page has a byte below that of "0" inside a character.
                end = re.search(rb"[\x00-\x2f]", sample[_SAMPLE_BYTES:])
                return sample[: _SAMPLE_BYTES + end.start()] if end else sample
    return sample
