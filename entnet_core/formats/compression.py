"""Files as bytes: decompressed if need be, and within a limit of size."""

import io
import lzma
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from isal import isal_zlib
from xopen import xopen

_COMPRESSED = ".gz", ".bz2", ".xz"
_CHUNK_BYTES = 2**20


@contextmanager
def decompressed(path: str | Path) -> Iterator[BinaryIO]:
    """The file's content as a stream, whether it is plain or in gzip, bz2 or xz. A fault is a ValueError."""
    try:
        with xopen(Path(path).absolute(), "rb", threads=0) as stream:
            yield stream
    except (EOFError, zlib.error, isal_zlib.error, lzma.LZMAError, OSError) as error:  # type: ignore[misc]
        if not getattr(error, "errno", None):
            raise ValueError(f"{path}: the compressed file is cut short or damaged.") from None
        raise ValueError(f"{path}: cannot read it ({getattr(error, 'strerror', error)}).") from None


def format_ending(path: str | Path) -> str:
    """Such as ".xlsx", in lower case and without that of any compression."""
    name = Path(str(path).lower())
    return (name.with_suffix("") if name.suffix in _COMPRESSED else name).suffix


def chunks_of(stream: BinaryIO) -> Iterator[bytes]:
    return iter(lambda: stream.read(_CHUNK_BYTES), b"")


def read_bytes(path: str | Path, max_bytes: int) -> bytes:
    """The whole content. A file past the limit is refused at once, or a compressed one as soon as that shows."""
    content = io.BytesIO()
    with decompressed(path) as stream:
        on_disk = Path(path).stat().st_size
        for chunk in chunks_of(stream):
            content.write(chunk)
            if max(on_disk, content.tell()) > max_bytes:
                raise ValueError(f"{path}: the file is larger than the limit of {max_bytes / 1e6:g} MB.")
    return content.getvalue()


def first_bytes(path: str | Path) -> bytes:
    """Enough to tell the format; empty if the file cannot be read."""
    with suppress(ValueError), decompressed(path) as stream:
        return stream.read(4096)
    return b""
