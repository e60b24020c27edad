"""Numba kernels. They know arrays, not requests, and they allocate nothing."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])

# Numba's cache misses a change to a callee in another file. It names its files after the
# function, so a digest of every source that kernels read goes into that name.
_HERE = Path(__file__).parent
_SOURCES = [*sorted(_HERE.glob("*.py")), _HERE.parent / "model" / "curve.py"]
_DIGEST = hashlib.sha256(b"".join(path.read_bytes() for path in _SOURCES)).hexdigest()[:12]

# Reference counts would dominate short rows, and a wrapper for C callers is only more to compile.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """A function that Python calls. It is compiled once, cached, and runs without the GIL."""
    function.__qualname__ += f"_{_DIGEST}"
    return cast(F, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))


def inlined(function: F) -> F:
    """A step of a kernel, compiled into it. Called from Python, it runs as plain Python."""
    return cast(F, register_jitable(forceinline=True, **_OPTIONS)(function))
