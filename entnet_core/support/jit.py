"""The one place that sets Numba's options."""

from collections.abc import Callable
from functools import cache
from typing import Any, NoReturn, TypeVar, cast

import numba
from numba.core.ccallback import CFunc
from numba.extending import register_jitable

from entnet_core.support.compiler import LeanDispatcher, counted_as_compiling
from entnet_core.support.errors import UserError
from entnet_core.support.kernel_cache import open_cache

Function = TypeVar("Function", bound=Callable[..., Any])

# Without the GIL, threads run side by side and a Dask worker keeps its heartbeat.
# NumPy's error model drops the test before every division.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that works in the arrays it is given. It cannot allocate, so it counts no references."""
    return _cached(function, _nrt=False)


def allocating_kernel(function: Function) -> Function:
    """Compile a function that makes arrays of its own."""
    return _cached(function)


def inline(function: Function) -> Function:
    """Compile a helper that only kernels call, and that becomes part of them."""
    if numba.config.DISABLE_JIT:
        return function
    options = {"_nrt": False, "forceinline": True, "fastmath": {"contract"}, "no_cpython_wrapper": True}
    return cast(Function, LeanDispatcher(function, **options, **_OPTIONS))


def helper(function: Function) -> Function:
    """A plain Python function that compiled code can call too."""
    return cast(Function, register_jitable(error_model="numpy")(function))


@cache
def callback(function: Callable[..., Any], signature: Any) -> CFunc:
    """Compile a function that kernels call by its `address`, so that one cached kernel serves every such function."""
    if numba.config.DISABLE_JIT:
        _refuse()
    compiled = CFunc(function, (signature.args, signature.return_type), locals={}, options={"error_model": "numpy"})
    compiled._cache = open_cache(function)
    with counted_as_compiling():
        compiled.compile()
    return compiled


def _cached(function: Callable[..., Any], **options: Any) -> Any:
    if numba.config.DISABLE_JIT:
        return _refuse
    dispatcher = LeanDispatcher(function, **options, **_OPTIONS)
    dispatcher._cache = open_cache(function)
    return dispatcher


def _refuse(*arguments: Any) -> NoReturn:
    raise UserError(
        "NUMBA_DISABLE_JIT is set, but entnet's kernels use the processor's vectors, and run only when compiled. "
        "Unset it for this program."
    )
