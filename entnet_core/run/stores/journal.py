"""Finished samples, kept as they finish.

A record is one line: the format's version, the sample's key, the CRC-32 of the rest, and a JSON object.
A line that was torn fails its checksum, and is passed over.
"""

import itertools
import json
import os
import time
import zlib
from collections.abc import Container, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from entnet_core.run.stores.locking import try_lock
from entnet_core.support.errors import UserError

FORMAT_VERSION = 1
_SYNC_SECONDS = 5
# A sample's warnings lie among its values, where a release that knows of none passes over them.
_WARNINGS = "/warnings"


class Record(NamedTuple):
    """One stage of one sample. If it failed, `error` says why and `values` is empty."""

    values: dict[str, Any]
    error: str | None
    gap: float
    seconds: float
    expected_seconds: float
    finished_at: float
    warnings: Sequence[str] = ()


def read_records(folder: Path, stage: str, keys: Container[str] | None = None) -> Iterator[tuple[str, Record]]:
    """The whole records of a stage with these keys. A key comes more than once if it was tried again."""
    for path in sorted(folder.glob(f"{stage}-*.log")):
        with path.open("rb") as file:
            for line in file:
                fields = line.rstrip(b"\r\n").split(b" ", 3)
                if len(fields) < 4:
                    continue
                version, name, checksum, body = fields
                key = name.decode(errors="replace")
                if (keys is not None and key not in keys) or checksum != _checksum(version, name, body):
                    continue
                if version != b"%d" % FORMAT_VERSION:
                    raise UserError(f"{path}: a newer entnet wrote this journal, in format {version.decode()}.")
                content = json.loads(body)
                yield key, Record(**content, warnings=content["values"].pop(_WARNINGS, ()))


class JournalWriter:
    """Appends to the first of its shard's files that no other process is writing."""

    def __init__(self, folder: Path, stage: str, shard: int) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        for slot in itertools.count():
            self._path = folder / f"{stage}-{shard}-{slot}.log"
            if lock := try_lock(folder / f".{self._path.stem}.lock"):
                self._lock = lock
                break
        self._file = self._path.open("ab", buffering=0)
        # Start on a new line, in case the last writer died within one.
        self._pending = b"\n" if self._path.stat().st_size else b""
        self._synced = time.monotonic()

    def write(self, key: str, record: Record) -> None:
        content = record._asdict()
        if warnings := content.pop("warnings"):
            content["values"] = record.values | {_WARNINGS: warnings}
        version = b"%d" % FORMAT_VERSION
        name = key.encode()
        body = json.dumps(content).encode()
        data = self._pending + b" ".join([version, name, _checksum(version, name, body), body]) + b"\n"
        self._pending = b""
        try:
            while data:
                data = data[self._file.write(data) :]
            if time.monotonic() - self._synced > _SYNC_SECONDS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(self._path)) from None

    def close(self) -> None:
        try:
            with self._file:
                os.fsync(self._file.fileno())
        finally:
            self._lock.release()


def _checksum(*parts: bytes) -> bytes:
    return b"%08x" % zlib.crc32(b" ".join(parts))
