"""Gathering what is wrong with each security, so that one refusal names them all."""

from blocksale.baskets.orders import by_security
from blocksale.forecasts import ForecastError


class Faults:
    def __init__(self) -> None:
        self._remarks: list[tuple[str, list[str]]] = []
        self._parameters: set[str | None] = set()

    def add(self, security: str, message: str, parameter: str | None = None) -> None:
        self._remarks.append((security, [message]))
        self._parameters.add(parameter)

    def refuse(self) -> None:
        """Raise, if there is any fault. The error names a parameter if that settles them all."""
        if self._remarks:
            parameter = next(iter(self._parameters)) if len(self._parameters) == 1 else None
            raise ForecastError("\n".join(by_security(self._remarks)), parameter)
