"""Compiled kernels on disk. A damaged cache costs only time, and stale code never runs.

Numba's own cache keeps an index beside the code, and the two can disagree: after a full disk, or when many processes
start at once. Here each kernel is one file that appears whole. It begins with a seal, which is a hash of its content
and of the source that it came from. A file whose seal does not fit is compiled again, so no lock is needed.
"""

import atexit
import getpass
import hashlib
import os
import pickle
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import psutil
from numba.core.caching import FunctionCache, NullCache
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from entnet_core.support import processes
from entnet_core.support.cores import usable_cores
from entnet_core.support.files import written_whole

_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(rb"^from (entnet_core[\w.]*) import (.*)", re.MULTILINE)
_SEAL_BYTES = 32
_LONGEST_COMPILATION = 15  # seconds


def open_cache(function: Callable[..., Any]) -> Any:
    """Cache beside the source or in the home folder, as Numba does, or else in a private temporary folder."""
    # We cannot know all that a user's function depends on, so it is compiled in every process.
    if not str(function.__module__).startswith("entnet_core."):
        return NullCache()
    with suppress(OSError, RuntimeError):
        return _SealedCache(function)
    settings: Any = numba.config
    chosen = settings.CACHE_DIR
    try:
        settings.CACHE_DIR = str(_private_folder())
        return _SealedCache(function)
    except (OSError, RuntimeError, KeyError, ImportError):
        return NullCache()
    finally:
        settings.CACHE_DIR = chosen


class _SealedCache(FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        # The source is read now, as it is imported: an upgrade may replace it before the kernel is compiled.
        self._source = _source_digest(function.__module__)
        self._stem = f"{function.__module__.rpartition('.')[2]}.{function.__qualname__}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Cached code needs only the runtime. Numba's own cache also loads the compiler, which takes half a second.
        rtsys.initialize(context)
        path = self._path(signature, context.codegen())
        if compiled := self._read(path, context):
            return compiled
        _begin_compiling()
        _wait_for_whoever_compiles(path)
        if compiled := self._read(path, context):
            return compiled
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            _notice_of(path).write_text(str(os.getpid()))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        path = self._path(signature, compiled.codegen)
        if self._impl.check_cachable(compiled):
            content = dumps(self._impl.reduce(compiled))
            with suppress(OSError), written_whole(path) as draft:
                draft.write_bytes(self._seal(path, content) + content)
        with suppress(OSError):
            _notice_of(path).unlink()

    def _read(self, path: Path, context: Any) -> Any:
        with suppress(Exception):  # whatever is wrong with the file, compiling mends it
            data = path.read_bytes()
            if data[:_SEAL_BYTES] == self._seal(path, data[_SEAL_BYTES:]):
                return self._impl.rebuild(context, pickle.loads(data[_SEAL_BYTES:]))
        return None

    def _path(self, signature: Any, codegen: Any) -> Path:
        """One file for each set of argument types and each kind of processor."""
        variant = repr((signature, codegen.magic_tuple(), sys.version_info[:2], numba.config.BOUNDSCHECK))
        return Path(self.cache_path) / f"{self._stem}-{hashlib.sha256(variant.encode()).hexdigest()[:16]}.nbc"

    def _seal(self, path: Path, content: bytes) -> bytes:
        origin = f"{path.name} {self._source} {numba.__version__} {llvmlite.__version__}"
        return hashlib.sha256(origin.encode() + content).digest()


@cache
def _begin_compiling() -> None:
    """Once: tell whoever is watching why we wait, and let a second process compile the kernels that come later."""
    if processes.ALONE.keys() <= os.environ.keys():
        return
    if sys.stderr and (sys.stderr.isatty() or "ipykernel" in sys.modules):
        # On a new line, since the progress bar of this or another process may hold the present one.
        print("\nentnet: compiling its kernels for this processor. Later runs start at once.", file=sys.stderr)
    # A SLURM job has asked for no memory for a second process.
    if usable_cores() > 1 and "SLURM_JOB_ID" not in os.environ:
        with suppress(OSError):
            rehearsal = processes.start("entnet_core.experiments.rehearsal", processes.ALONE, stderr=subprocess.DEVNULL)
            atexit.register(processes.stop, rehearsal)


def _notice_of(path: Path) -> Path:
    """The file in which a process that is compiling this kernel leaves its id."""
    return path.with_suffix(".compiling")


def _wait_for_whoever_compiles(path: Path) -> None:
    """A notice is a hint, and no lock: one that is old, or of a process that has gone, holds nobody up."""
    notice = _notice_of(path)
    with suppress(OSError, ValueError):  # the notice is gone, or half written
        while (other := int(notice.read_text())) != os.getpid() and psutil.pid_exists(other):
            if abs(time.time() - notice.stat().st_mtime) > _LONGEST_COMPILATION:
                return
            time.sleep(0.05)


@cache
def _source_digest(module: str) -> str:
    """A hash of the module and of all that it imports from the package, since helpers are compiled into kernels."""
    source, imported = _read_module(module)
    return hashlib.sha256(source + " ".join(map(_source_digest, imported)).encode()).hexdigest()


def _read_module(module: str) -> tuple[bytes, list[str]]:
    source, imported = _file_of(module).read_bytes(), []
    for origin, names in _IMPORT.findall(source):
        candidates = [origin.decode(), *(f"{origin.decode()}.{name.strip()}" for name in names.decode().split(","))]
        imported += [name for name in candidates if _file_of(name).is_file()]
    return source, imported


def _file_of(module: str) -> Path:
    return _ROOT / f"{module.replace('.', '/')}.py"


def _private_folder() -> Path:
    """A cache holds code that will be run, so it must be ours alone."""
    folder = Path(tempfile.gettempdir()) / f"entnet-numba-{getpass.getuser()}"
    folder.mkdir(mode=0o700, exist_ok=True)
    with tempfile.TemporaryDirectory() as probe:
        ours, found = Path(probe).lstat(), folder.lstat()
    if (found.st_uid, found.st_mode) != (ours.st_uid, ours.st_mode):
        raise PermissionError(f"{folder} is open to others")
    return folder
