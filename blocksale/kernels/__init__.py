"""Numba kernels. They know arrays, not requests, and they allocate nothing."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])

# Numba's cache misses a change to a callee in another file. It names its files after the
# function, so a digest of every source that kernels read goes into that name.
_HERE = Path(__file__).parent
_SOURCES = [*sorted(_HERE.glob("*.py")), _HERE.parent / "model" / "curve.py"]
_DIGEST = hashlib.sha256(b"".join(path.read_bytes() for path in _SOURCES)).hexdigest()[:12]


def kernel(function: F, **options: Any) -> F:
    """Compile without the GIL, and without the reference counts that would dominate short rows."""
    function.__qualname__ += f"_{_DIGEST}"
    options |= {"cache": True, "nogil": True, "error_model": "numpy", "_nrt": False}
    return cast(F, numba.njit(**options)(function))


def inlined(function: F) -> F:
    """A kernel for inner loops, where passing its bundles of arrays would be most of the work."""
    return kernel(function, forceinline=True)
