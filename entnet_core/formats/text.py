"""Reading the text files that users write, however their editor or instrument saved them."""

import io
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

import chardetng_py
import webencodings

from entnet_core.formats.compression import decompressed, first_bytes, read_bytes
from entnet_core.support.errors import errors_after

_GIVE_ENCODING = 'Unless it is binary, save it as UTF-8, or give its `encoding`, such as "utf-16-le" or "cp1252".'


def read_text(path: str | Path, max_bytes: int, encoding: str | None = None) -> str:
    """The file's text, with plain line ends."""
    return decode(read_bytes(path, max_bytes), path, encoding)


@contextmanager
def streamed_text(path: Path) -> Iterator[TextIO]:
    """For a trajectory, which may be too large to read whole. An error in the block gets the file's name."""
    with decompressed(path) as data, io.TextIOWrapper(data, "utf-8-sig", "replace") as text, errors_after(f"{path}, "):
        yield text


def first_text(path: Path) -> str:
    """The ASCII characters that the file begins with, without white space before them; empty if it cannot be read."""
    return first_bytes(path).decode("ascii", errors="ignore").replace("\0", "").lstrip()


def decode(data: bytes, path: str | Path, encoding: str | None = None) -> str:
    """The text with plain line ends. Without an `encoding`, it is found as a browser finds it."""
    try:
        if encoding:
            text = data.decode(encoding).lstrip("\ufeff")
        else:
            text, _ = webencodings.decode(data, chardetng_py.detect(data, allow_utf8=True), errors="strict")
    except (UnicodeError, LookupError) as error:
        raise ValueError(
            f"{path}: this is not a text file, or its encoding is unknown ({error}). {_GIVE_ENCODING}"
        ) from None
    if "\0" in text:
        raise ValueError(f"{path}: this is not a text file, since it holds a zero byte. {_GIVE_ENCODING}")
    return re.sub(r"\r\r?\n|\r", "\n", text)


def folded(text: str) -> str:
    """In lower case, without accents, and with plain spaces: the form in which headings are compared."""
    letters = (c for c in unicodedata.normalize("NFKD", text.casefold()) if not "\u0300" <= c <= "\u036f")
    return " ".join(unicodedata.normalize("NFC", "".join(letters)).split())
