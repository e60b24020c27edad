"""Gathering what is wrong with each security, so that one refusal names them all."""

from collections import defaultdict

from blocksale.forecasts import ForecastError
from blocksale.schema.errors import listed


class Faults:
    def __init__(self) -> None:
        self._securities: dict[str, list[str]] = defaultdict(list)  # by their message
        self._parameters: set[str | None] = set()

    def add(self, security: str, message: str, parameter: str | None = None) -> None:
        self._securities[message].append(security)
        self._parameters.add(parameter)

    def refuse(self) -> None:
        """Raise, if there is any fault. The error names a parameter if that settles them all."""
        if self._securities:
            lines = (f"{listed(names)}: {message}" for message, names in self._securities.items())
            parameter = next(iter(self._parameters)) if len(self._parameters) == 1 else None
            raise ForecastError("\n".join(lines), parameter)
