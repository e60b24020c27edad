"""A property that is worked out once."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Generic, TypeVar

T = TypeVar("T")


class _Cached(Generic[T]):
    """Python 3.11's `cached_property` holds one lock for all instances, so that checking one large
    order in a thread would hold up every other request of the gateway."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute, self._name = compute, compute.__name__
        self.__doc__ = compute.__doc__

    def __get__(self, instance: object, _: type | None = None) -> T:
        if instance is None:  # a tool is looking at the class
            return self  # type: ignore[return-value]
        value = self._compute(instance)
        object.__setattr__(instance, self._name, value)  # it may be frozen
        return value


if TYPE_CHECKING:  # so that it counts as a property in a protocol
    from functools import cached_property as cached
else:
    cached = _Cached

__all__ = ["cached"]
