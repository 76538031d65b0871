"""Compiled kernels on disk. A damaged cache costs only time, and stale code never runs.

Numba's own cache keeps an index beside the code, and the two can disagree: after a full disk, or when many processes
start at once. Nor does it notice an edit in a module that a kernel imports. Here each kernel is one file that appears
whole. It begins with a seal, which is a hash of its content and of all the source that it came from. A file whose seal
does not fit is compiled again, so no lock is needed.

Numba has no public way to replace its cache, so this is the one module that knows its classes for that. If a release
changes them, kernels are compiled in every process, and nothing else changes.
"""

import hashlib
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba

from entnet_core.support.files import written_whole
from entnet_core.support.sources import digest_with_imports, is_in_package

_SEAL_BYTES = 32


def attach_cache(compiled: Any, function: Callable[..., Any]) -> None:
    """Cache beside the source or in the home folder, as Numba does, or where NUMBA_CACHE_DIR says."""
    # We cannot know all that a user's function depends on, so it is compiled in every process.
    if not is_in_package(str(function.__module__)):
        return
    with suppress(Exception):  # no folder can be written, or Numba has changed
        compiled._cache = _SealedCache(function)


def cached_callback(function: Callable[..., Any], signature: Any, **options: Any) -> Any:
    """What `numba.cfunc` gives, which compiles at once, before it could be given a cache."""
    try:
        from numba.core.ccallback import CFunc

        compiled = CFunc(function, (signature.args, signature.return_type), locals={}, options=options)
    except (ImportError, TypeError):  # Numba has changed
        return numba.cfunc(signature, **options)(function)
    attach_cache(compiled, function)
    compiled.compile()
    return compiled


class _SealedCache:
    def __init__(self, function: Callable[..., Any]) -> None:
        from numba.core.caching import CompileResultCacheImpl

        self._serialiser = CompileResultCacheImpl(function)
        self.cache_path = self._serialiser.locator.get_cache_path()
        self._source = digest_with_imports(function.__module__)
        self._stem = f"{function.__module__.rpartition('.')[2]}.{function.__qualname__}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        with suppress(Exception):  # whatever is wrong with the file, compiling mends it
            path = self._path(signature, context.codegen())
            data = path.read_bytes()
            if data[:_SEAL_BYTES] == self._seal(path, data[_SEAL_BYTES:]):
                return self._serialiser.rebuild(context, pickle.loads(data[_SEAL_BYTES:]))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # a full disk, or Numba has changed
            from numba.core.serialize import dumps

            if self._serialiser.check_cachable(compiled):
                path = self._path(signature, compiled.codegen)
                content = dumps(self._serialiser.reduce(compiled))
                path.parent.mkdir(parents=True, exist_ok=True)
                with written_whole(path) as draft:
                    draft.write_bytes(self._seal(path, content) + content)

    def _path(self, signature: Any, codegen: Any) -> Path:
        """One file for each set of argument types and each kind of processor."""
        variant = repr((signature, codegen.magic_tuple(), sys.version_info[:2], numba.config.BOUNDSCHECK))
        return Path(self.cache_path) / f"{self._stem}-{hashlib.sha256(variant.encode()).hexdigest()[:16]}.nbc"

    def _seal(self, path: Path, content: bytes) -> bytes:
        origin = f"{path.name} {self._source} {numba.__version__} {llvmlite.__version__}"
        return hashlib.sha256(origin.encode() + content).digest()
