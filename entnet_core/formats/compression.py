"""Files as bytes: decompressed if need be, within a limit of size, and with a name for each binary format."""

import bz2
import gzip
import io
import lzma
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

GSD_SIGN = bytes.fromhex("df65df65df65df65")

_COMPRESSORS: dict[str, tuple[bytes, Any]] = {
    "gzip": (b"\x1f\x8b", gzip),
    "bz2": (b"BZh", bz2),
    "xz": (b"\xfd7zXZ\0", lzma),
}
_CHUNK_BYTES = 2**20
# Each format's first bytes, after so many others.
_BINARY_FORMATS = [
    (0, b"LammpS RestartT", "a LAMMPS restart file. `lmp -restart2data` turns it into a data file"),
    (8, b"DUMP", "a binary LAMMPS dump. The tool binary2txt of LAMMPS turns it into text"),
    (0, GSD_SIGN, "a GSD file, which `read_beads` takes"),
    (4, b"CORD", "a DCD trajectory. Open it with MDAnalysis, for `Beads.from_universe`"),
    (0, b"\0\0\x07\xcb", "an XTC trajectory. Open it with MDAnalysis, for `Beads.from_universe`"),
    (0, b"\0\0\x07\xc9", "a TRR trajectory. Open it with MDAnalysis, for `Beads.from_universe`"),
    (0, b"\x89HDF", "an HDF5 file"),
    (0, b"CDF\x01", "a NetCDF file"),
    (0, b"CDF\x02", "a NetCDF file"),
    (0, b"\x93NUMPY", "a NumPy array"),
    (0, b"MATLAB ", "a MATLAB file"),
    (0, b"PAR1", "a Parquet file"),
    (0, b"%PDF-", "a PDF document"),
    (0, b"\x89PNG", "a PNG picture"),
    (0, b"\xff\xd8\xff", "a JPEG picture"),
    (0, b"\x28\xb5\x2f\xfd", "compressed with zstd. Decompress it first"),
    (0, b"\x04\x22\x4d\x18", "compressed with lz4. Decompress it first"),
    (0, b"7z\xbc\xaf", "a 7z archive. Extract it first"),
    (0, b"PK\x03\x04", "a zip archive or a workbook"),
    (0, b"\xd0\xcf\x11\xe0", "an Excel or Word file"),
    (257, b"ustar", "a tar archive. Extract it first"),
]


@contextmanager
def decompressed(path: str | Path) -> Iterator[BinaryIO]:
    """The file's content as a stream, whether it is plain or in gzip, bz2 or xz. A fault is a ValueError."""
    compressor = None
    try:
        with Path(path).open("rb") as file:
            compressor = next((name for name, (sign, _) in _COMPRESSORS.items() if file.peek(6).startswith(sign)), None)
            if compressor is None:
                yield file
            else:
                with _COMPRESSORS[compressor][1].open(file) as stream:
                    yield stream
    except (EOFError, zlib.error, lzma.LZMAError, OSError) as error:
        if compressor and not getattr(error, "errno", None):
            raise ValueError(f"{path}: the {compressor} file is cut short or damaged.") from None
        raise ValueError(f"{path}: cannot read it ({getattr(error, 'strerror', error)}).") from None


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


def binary_format(data: bytes) -> str | None:
    """What completes the sentence "this is …", if the data begin as a known binary format does."""
    return next((name for offset, sign, name in _BINARY_FORMATS if data.startswith(sign, offset)), None)
