"""The ways in which skyhop's functions are compiled."""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core.compiler import Compiler
from numpy.typing import NDArray

from .cache import KernelCache
from .library import PartLibrary

Array = NDArray[Any]
Real = Any
"""A scalar inside a kernel, mostly a float32."""

_Function = TypeVar("_Function", bound=Callable[..., Any])
# Fused multiply-add is the only liberty: sums keep their order, and NaN keeps its meaning.
_OPTIONS = {"error_model": "numpy", "fastmath": {"contract"}, "no_cfunc_wrapper": True}


class _Part(Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        state = self.state
        state.library = PartLibrary(state.targetctx.codegen(), state.func_id.func_qualname)
        return super().define_pipelines()

    def compile_extra(self, function: Any) -> Any:
        # The annotation serves only for debugging, and keeps all of numba's working notes alive.
        return super().compile_extra(function)._replace(type_annotation=None)


class _Disjoint(_Part):
    def define_pipelines(self) -> Any:
        # LLVM vectorises a loop with table look-ups only if it knows that arrays do not overlap.
        self.state.flags.noalias = True
        return super().define_pipelines()


def _inner(function: _Function, **options: Any) -> _Function:
    options = _OPTIONS | {"no_cpython_wrapper": True, "pipeline_class": _Part} | options
    return cast(_Function, numba.njit(function, **options))


def inline(function: _Function) -> _Function:
    """A function that melts into its caller. Only kernels may call it."""
    return _inner(function, forceinline=True, _nrt=False)


def stage(function: _Function) -> _Function:
    """A loop for vector instructions. What it writes must overlap no other argument."""
    return _inner(function, pipeline_class=_Disjoint, _nrt=False)


def routine(function: _Function) -> _Function:
    """Part of a kernel. It may not allocate, and so pays for no reference counts."""
    return _inner(function, _nrt=False)


def allocating(function: _Function) -> _Function:
    """Part of a kernel that needs memory of its own."""
    return _inner(function, _nrt=True)


def _entry(function: _Function, **options: Any) -> _Function:
    compiled = numba.njit(function, nogil=True, **_OPTIONS, **options)
    # With nowhere to write, not even the user's cache folder, every run compiles.
    with contextlib.suppress(RuntimeError):
        compiled._cache = KernelCache(function)
    return cast(_Function, compiled)


def kernel(function: _Function) -> _Function:
    """What Python calls: cached on disk, and free of the interpreter's lock."""
    return _entry(function, _nrt=True)


def lean_kernel(function: _Function) -> _Function:
    """A kernel that, like a routine, may not allocate."""
    return _entry(function, _nrt=False)
