"""How kernels are compiled. They know arrays, not requests, and they allocate nothing.

Nothing loads Numba until a kernel needs it, and each kernel is compiled at its own first call.
"""

import hashlib
import logging
import re
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np

F = TypeVar("F", bound=Callable[..., Any])

# Reference counts would dominate short rows, and a wrapper for C callers is only more to compile.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_ROOT = Path(__file__).parent
_IMPORT = re.compile(r"^from blocksale\.([\w.]+) import (.*)", re.MULTILINE)
_LONGEST_PLAIN_ARRAY = 2048

_unregistered: list[Callable[..., Any]] = []
_lock = threading.RLock()
_thread = threading.local()


def kernel(function: F) -> F:
    """A function that Python calls. It is compiled once, cached, and runs without the GIL."""
    return cast(F, Kernel(function))


def inlined(function: F) -> F:
    """A step of a kernel, compiled into it. Called from Python, it runs as plain Python."""
    _unregistered.append(function)
    return function


def clock() -> float:
    """Seconds on the monotonic clock, which stands still while this thread waits for Numba."""
    return time.monotonic() - getattr(_thread, "waited", 0.0)


class Kernel:
    """Small calls run as plain Python, until they have taken as long as loading Numba would."""

    plain_seconds_left = 0.5  # for all kernels together; none once Numba is loaded

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self._function, self._call = function, self._first_call
        self._dispatcher: Any = None

    def __call__(self, *arguments: Any) -> Any:
        return self._call(*arguments)

    @property
    def dispatcher(self) -> Any:
        """Numba's function, or with its compiler off, the plain one."""
        with _lock:
            if self._dispatcher is None:
                self._dispatcher = _dispatcher_of(self._function)
        return self._dispatcher

    @property
    def is_filling_cache(self) -> bool:
        """Whether this process had to compile it, and could store it."""
        was_compiled = self.dispatcher is not self._function and self.dispatcher.stats.cache_misses
        return bool(was_compiled) and not _say_uncached.cache_info().currsize

    @property
    def _numba_type_(self) -> Any:
        """Lets one kernel call another."""
        return self.dispatcher._numba_type_

    def _first_call(self, *arguments: Any) -> Any:
        arrays = list(_arrays_in(arguments))
        longest = max((max(array.shape) for array in arrays), default=0)
        if Kernel.plain_seconds_left > 0 and longest <= _LONGEST_PLAIN_ARRAY:
            # Where Python's arithmetic differs from the machine's, as in 1 / 0.0, it raises.
            with suppress(ArithmeticError, TypeError, ValueError), _as_plain_python(arrays):
                return self._function(*arguments)
        started = time.monotonic()
        if (compiled := self.dispatcher) is not self._function:
            compiled.compile(tuple(map(compiled.typeof_pyval, arguments)))
        _thread.waited = getattr(_thread, "waited", 0.0) + time.monotonic() - started
        self._call = compiled
        return compiled(*arguments)


@contextmanager
def _as_plain_python(arrays: list[Any]) -> Iterator[None]:
    """Count the time, and after an error put the arrays back for the compiled kernel."""
    ends = time.monotonic() + Kernel.plain_seconds_left
    saved = [(array, array.copy()) for array in arrays if array.flags.writeable]
    try:
        with np.errstate(all="ignore", over="raise"):
            yield
    except Exception:
        for array, copy in saved:
            array[...] = copy
        raise
    finally:
        # A kernel that this one called has counted its own time, or has loaded Numba.
        Kernel.plain_seconds_left = min(Kernel.plain_seconds_left, ends - time.monotonic())


def _arrays_in(values: tuple[Any, ...]) -> Iterator[Any]:
    for value in values:
        if isinstance(value, tuple):
            yield from _arrays_in(value)
        elif isinstance(value, np.ndarray):
            yield value


def _dispatcher_of(function: Callable[..., Any]) -> Any:
    import numba
    from numba.core.caching import FunctionCache
    from numba.extending import register_jitable

    class OptionalCache(FunctionCache):
        """What `cache=True` gives a function, but a failure to write does not end the solve."""

        def save_overload(self, sig: Any, data: Any) -> None:
            try:
                super().save_overload(sig, data)  # type: ignore[no-untyped-call]
            except OSError:  # such as a full disk
                _say_uncached()

    Kernel.plain_seconds_left = 0
    while _unregistered:
        register_jitable(forceinline=True, **_OPTIONS)(_unregistered.pop())
    # Numba's cache misses a change to a callee in another file, but names its files by this.
    function.__qualname__ += f"_{_digest(Path(function.__code__.co_filename))}"
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    try:
        compiled._cache = OptionalCache(function)  # type: ignore[no-untyped-call]
    except RuntimeError:  # there is no writable folder
        _say_uncached()
    return compiled


@cache
def _digest(source: Path) -> str:
    """Of a file, and of all that it imports from this package, however indirectly."""
    text = source.read_text(encoding="utf-8") if source.is_file() else ""
    files = []
    for module, names in _IMPORT.findall(text):
        path = _ROOT / module.replace(".", "/")
        if path.is_dir():  # the names may be its modules
            files += [path / f"{name}.py" for name in ("__init__", *names.split(", "))]
        else:
            files.append(path.with_suffix(".py"))
    return hashlib.sha256("".join([text, *map(_digest, files)]).encode()).hexdigest()[:12]


@cache
def _say_uncached() -> None:
    logging.getLogger("blocksale").warning(
        "Numba cannot write its cache, so the kernels are compiled anew at every start. "
        "Set NUMBA_CACHE_DIR to a writable folder."
    )
