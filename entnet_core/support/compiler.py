"""Numba's compiler, less the work that our kernels do not need. That shortens a new user's wait.

Numba optimises every function three times and makes machine code of it, even a helper that exists only to become part
of its callers. It also compiles a helper anew for each constant that it is given.
"""

import gc
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher

_waited = threading.local()


def seconds_compiling() -> float:
    """How long this thread has waited for kernels, whether they were compiled or came from the cache."""
    return getattr(_waited, "seconds", 0.0)


@contextmanager
def counted_as_compiling() -> Iterator[None]:
    before, start = seconds_compiling(), time.perf_counter()
    try:
        yield
    finally:
        _waited.seconds = before + time.perf_counter() - start


class LeanDispatcher(CPUDispatcher):
    """What `numba.njit(**options)` makes of a function."""

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        super().__init__(function, targetoptions={"nopython": True, **options}, pipeline_class=_LeanCompiler)

    def compile(self, signature: Any) -> Any:
        with counted_as_compiling(), _no_garbage_collection():
            return super().compile(signature)

    def get_call_template(self, args: Any, kws: Any) -> Any:
        """f(x, 0) and f(x, 1) share one version. LLVM puts the constants back as it inlines them."""
        return super().get_call_template(tuple(map(types.unliteral, args)), kws)


class _LeanCompiler(Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        library = _HelperLibrary if self.state.flags.no_cpython_wrapper else _KernelLibrary
        self.state.library = library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class _KernelLibrary(JITCodeLibrary):
    """Optimised once, with its helpers in place."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        manager = self._codegen._module_pass_manager()
        passes, *builder = manager if isinstance(manager, tuple) else [manager]  # Numba 0.61 has no builder
        passes.run(self._final_module, *builder)


class _HelperLibrary(_KernelLibrary):
    """Kept for its callers, with no machine code of its own."""

    def _finalize_final_module(self) -> None:
        self._finalized = True
        self._get_module_for_linking()  # which keeps a copy with the code
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"
        super()._finalize_final_module()


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """Compiling makes millions of objects, which Python would search again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
