"""The one place that sets Numba's options."""

from collections.abc import Callable
from functools import cache
from typing import Any, NoReturn, TypeVar, cast

import numba
from numba.extending import register_jitable

from entnet_core.support import compiling
from entnet_core.support.errors import UserError
from entnet_core.support.kernel_cache import attach_cache, cached_callback

Function = TypeVar("Function", bound=Callable[..., Any])

# Without the GIL, threads run side by side and a Dask worker keeps its heartbeat.
# NumPy's error model drops the test before every division.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}

compiling.listen()


def kernel(function: Function) -> Function:
    """Compile a function that works in the arrays it is given. It cannot allocate, so it counts no references."""
    return _cached(function, _nrt=False)


def allocating_kernel(function: Function) -> Function:
    """Compile a function that makes arrays of its own."""
    return _cached(function)


def inline(function: Function) -> Function:
    """A helper that only kernels call, and that becomes part of them.

    Under `njit` it would be compiled again for each constant that a caller passes.
    """
    return cast(Function, register_jitable(_nrt=False, forceinline=True, fastmath={"contract"}, **_OPTIONS)(function))


def helper(function: Function) -> Function:
    """A plain Python function that compiled code can call too."""
    return cast(Function, register_jitable(error_model="numpy")(function))


@cache
def callback(function: Callable[..., Any], signature: Any) -> Any:
    """Compile a function that kernels call by its `address`, so that one cached kernel serves every such function."""
    if numba.config.DISABLE_JIT:
        _refuse()
    return cached_callback(function, signature, error_model="numpy")


def _cached(function: Callable[..., Any], **options: Any) -> Any:
    if numba.config.DISABLE_JIT:
        return _refuse
    dispatcher = numba.njit(**options, **_OPTIONS)(function)
    attach_cache(dispatcher, function)
    return dispatcher


def _refuse(*arguments: Any) -> NoReturn:
    raise UserError(
        "NUMBA_DISABLE_JIT is set, but entnet's kernels use the processor's vectors, and run only when compiled. "
        "Unset it for this program."
    )
