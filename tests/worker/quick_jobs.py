"""The largest job of each kind that the quick lane takes."""

from bisect import bisect_left

from blocksale import Basket, Request, solve, solve_basket
from tests.blocksale.baskets.lists import desk_list, with_matrix, with_transient
from worker.jobs.lanes import lane_of

DESK = {"impact_bps": 20, "penalty": {"kind": "power"}, "volatility_bps": 5}
DESK |= {"temporary_impact": {"bps": 10, "shares": 10**6}}
FADING = {"transient_impact": {"bps": 30, "shares": 10**9, "half_life": 20}}


def is_long(request):
    return lane_of(request) == "long"


def flat(**fields):
    """Flat prices are the slowest to prove."""
    return lambda steps: Request(**{"prices": [100] * steps, "quantity": 10**9, **fields})


GROWING = {
    "paper": flat(),
    "caps": flat(max_per_step=10**8),
    "exact": flat(method="exact", quantity=10**5),
    "ts2": flat(method="ts2"),
    "ils": flat(method="ils"),
    "desk": flat(**DESK, urgency="medium"),
    "arctan": flat(**DESK | {"penalty": {"kind": "arctan"}}, urgency="medium"),
    "fees": flat(**DESK, fee_per_trade=5000, urgency="medium"),
    "frontier": flat(**DESK, options={"frontier": 12}),
    "confidence": flat(**DESK, confidence=0.95),
    "transient": flat(**DESK, **FADING, urgency="medium"),
    "transient lots": flat(**DESK, **FADING, lot_size=10**5, urgency="medium"),
    "basket": lambda orders: Basket(**with_transient(with_matrix(desk_list(orders)))),
    "basket in lots": lambda steps: Basket(**desk_list(3, steps, lot_size=100)),
}


def largest_quick(kind):
    make, size = GROWING[kind], 10
    while not is_long(make(2 * size)):
        size *= 2
    size += bisect_left(range(size + 1, 2 * size), True, key=lambda n: is_long(make(n)))
    return make(size)


def solved(request, **options):
    return (solve_basket if isinstance(request, Basket) else solve)(request, **options)
