"""Requests for the service's tests."""

from blocksale.baskets.request import EXAMPLE
from tests.harness import Json

SMALL: Json = {"prices": [101.2, 101.5, 100.9], "quantity": 50_000, "impact_bps": 80}
BASKET: Json = EXAMPLE
UNPROVED: Json = {"method": "uniform", "options": {"bound": "paper"}}  # quick at any size

# For each method that searches, a request that takes it several seconds at the least.
_HUGE: Json = {"prices": [100] * 30_000, "quantity": 10**11, "options": {"bound": "paper"}}
ENDLESS = {m: _HUGE | {"method": m} for m in ("certified", "ts1", "ts2", "funnel", "ils")}
ENDLESS["exact"] = _HUGE | {"method": "exact", "prices": [100] * 3000, "quantity": 10**6}


def long_job(seconds: float = 300) -> Json:
    """A request that runs until its time limit."""
    options = {"bound": "paper", "time_limit": seconds}
    return {"prices": [100] * 3000, "quantity": 10**11, "method": "ils", "options": options}


def long_basket(seconds: float = 300) -> Json:
    """A basket that takes several seconds at the least, since fees leave its orders many ties."""
    order = BASKET["orders"][0] | {"prices": [50] * 3000, "volumes": [2000] * 3000}
    order |= {"quantity": 10**6, "lot_size": 1, "fee_per_trade": 3, "volatility_bps": 2}
    orders = [order | {"security": name, "side": name} for name in ("sell", "buy")]
    return BASKET | {"orders": orders, "options": {"time_limit": seconds, "gap": 1e-12}}
