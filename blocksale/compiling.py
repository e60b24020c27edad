"""How kernels are compiled. They know arrays, not requests, and they allocate nothing."""

import hashlib
import logging
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])

# Numba's cache misses a change to a callee in another file. It names its files after the
# function, so a digest of every source that kernels read goes into that name.
_HERE = Path(__file__).parent
_SOURCES = [
    path for path in sorted(_HERE.rglob("*.py")) if b".compiling import" in path.read_bytes()
]
_SOURCES += [*sorted(_HERE.rglob("types.py")), _HERE / "model" / "curve.py"]
_DIGEST = hashlib.sha256(b"".join(path.read_bytes() for path in _SOURCES)).hexdigest()[:12]

# Reference counts would dominate short rows, and a wrapper for C callers is only more to compile.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


class _OptionalCache(FunctionCache):
    """What `cache=True` gives a function, but a failure to write does not end the solve."""

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)  # type: ignore[no-untyped-call]
        except OSError:  # such as a full disk
            _say_uncached()


@cache
def _say_uncached() -> None:
    logging.getLogger("blocksale").warning(
        "Numba cannot write its cache, so the kernels are compiled anew at every start. "
        "Set NUMBA_CACHE_DIR to a writable folder."
    )


def kernel(function: F) -> F:
    """A function that Python calls. It is compiled once, cached, and runs without the GIL."""
    function.__qualname__ += f"_{_DIGEST}"
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    try:
        compiled._cache = _OptionalCache(function)  # type: ignore[no-untyped-call]
    except RuntimeError:  # there is no writable folder
        _say_uncached()
    return cast(F, compiled)


def is_filling_cache(used_kernel: Any) -> bool:
    """Whether this process had to compile a kernel, and could store it."""
    return bool(used_kernel.stats.cache_misses) and not _say_uncached.cache_info().currsize


def inlined(function: F) -> F:
    """A step of a kernel, compiled into it. Called from Python, it runs as plain Python."""
    return register_jitable(forceinline=True, **_OPTIONS)(function)
