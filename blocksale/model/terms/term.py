"""What every term of the objective states."""

from abc import ABC, abstractmethod
from typing import ClassVar

from blocksale.model.arrays import Floats, Trades

BPS = 10_000  # in one


class Term(ABC):
    """Something that the objective subtracts from what the shares are worth at the forecast.

    The steps are the last axis of `trades`, which may have a row for each of several schedules.
    """

    field: ClassVar[str]  # of the request, to name in a refusal or a note
    least_cost: float  # in currency: no schedule pays less in all

    @property
    @abstractmethod
    def applies(self) -> bool:
        """False only if it is 0 for every schedule. A prover need then not support it."""

    @abstractmethod
    def cost(self, trades: Trades) -> Floats:
        """At each step, in currency."""


class Cost(Term):
    """A term that is really paid, and so a part of the implementation shortfall."""

    name: ClassVar[str]  # in a result's `costs`, and of its column in the CSV
    per_trade = 0.0  # in currency, paid apart from the price by each step that trades at all

    @abstractmethod
    def per_share(self, trades: Trades) -> Floats:
        """How much worse it makes each step's execution price, in currency per share."""

    def cost(self, trades: Trades) -> Floats:
        return self.paid(self.per_share(trades), trades)

    def paid(self, per_share: Floats, trades: Trades) -> Floats:
        return per_share * trades + self.per_trade * (trades > 0)

    def displacement(self, trades: Trades) -> tuple[Floats, Floats] | None:
        """How far it has pushed the market's price just before and just after each trade."""
        return None
