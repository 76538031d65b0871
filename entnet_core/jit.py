"""The one place that sets Numba's options and its cache."""

import fcntl
import hashlib
import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache, NullCache
from numba.core.ccallback import CFunc

Function = TypeVar("Function", bound=Callable[..., Any])

# Without the GIL, a Dask worker keeps its heartbeat. NumPy's error model drops the test before every division.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that works in the arrays it is given. It cannot allocate, so it counts no references."""
    return _cached(numba.njit(_nrt=False, **_OPTIONS)(function))


def allocating_kernel(function: Function) -> Function:
    """Compile a function that makes arrays of its own."""
    return _cached(numba.njit(**_OPTIONS)(function))


def inline(function: Function) -> Function:
    """Compile a helper that only kernels call, and that becomes part of them."""
    return cast(Function, numba.njit(_nrt=False, forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


@cache
def callback(function: Callable[..., Any], signature: Any) -> CFunc:
    """Compile a function that kernels call by its `address`, so that one cached kernel serves every such function."""
    compiled = CFunc(function, (signature.args, signature.return_type), locals={}, options={"error_model": "numpy"})
    compiled._cache = _open_cache(function)
    compiled.compile()
    return compiled


def _cached(dispatcher: Any) -> Any:
    if not numba.config.DISABLE_JIT:
        dispatcher._cache = _open_cache(dispatcher.py_func)
    return dispatcher


class _SharedCache(FunctionCache):
    """Numba's cache, made safe for many processes that start at once, for a full disk and for edited helpers."""

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        # Numba notices an edit to a kernel's own file, but not one to the helpers compiled into it.
        return super()._index_key(sig, codegen), _helpers_digest()

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(OSError), (Path(self.cache_path) / "numba.lock").open() as lock:
            fcntl.flock(lock, fcntl.LOCK_SH)
            return super().load_overload(sig, target_context)
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        # Two unlocked writers can give one file name to two signatures. A cache that fails only costs time.
        with suppress(OSError), (Path(self.cache_path) / "numba.lock").open("a") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            super().save_overload(sig, data)


@cache
def _helpers_digest() -> str:
    root = Path(__file__).parent
    sources = [file.read_bytes() for folder in ("model", "solver") for file in sorted((root / folder).rglob("*.py"))]
    helpers = [source for source in sources if any(word in source for word in (b"@inline", b"@intr", b"NamedTuple"))]
    return hashlib.sha256(b"".join([Path(__file__).read_bytes(), *helpers])).hexdigest()


def _open_cache(function: Callable[..., Any]) -> Any:
    """Cache beside the source or in the home folder, as Numba does, or else in a private temporary folder."""
    with suppress(RuntimeError):
        return _SharedCache(function)
    folder = Path(tempfile.gettempdir()) / f"entnet-numba-{os.getuid()}"
    settings: Any = numba.config
    chosen = settings.CACHE_DIR
    try:
        folder.mkdir(mode=0o700, exist_ok=True)
        # A cache holds code that will be run, so it must be ours alone.
        if folder.lstat().st_uid != os.getuid() or folder.lstat().st_mode & 0o077:
            return NullCache()
        settings.CACHE_DIR = str(folder)
        return _SharedCache(function)
    except (OSError, RuntimeError):
        return NullCache()
    finally:
        settings.CACHE_DIR = chosen
