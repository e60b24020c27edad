"""What a large order's schedule costs under the model of impact that its forecast did not use."""

import numpy as np
from pydantic import ValidationError

from blocksale.forecasts.impact import LARGE_ORDER, Market, Model, impact_fields
from blocksale.forecasts.today import at_current_price, rounded
from blocksale.model.arrays import Ints
from blocksale.reports.figures import shortfall_bps
from blocksale.schema.order import Order, problem_of
from blocksale.schema.result import OtherModel

_SHARED = {"side", "quantity", "prices", "volumes", "execution", "half_spread_bps", "fee_per_trade"}


def other_model(order: Order, schedule: Ints) -> OtherModel | None:
    source = order.source
    if not (source and source.impact_model and order.volumes):
        return None
    figures = [getattr(source, name) for name in Market._fields]
    if None in figures:
        return None
    market, earlier = Market(*figures), order.already_sold + source.shares_in_price
    if (shares := earlier + order.quantity) <= LARGE_ORDER * market.daily_volume:
        return None

    model: Model = "square_root" if source.impact_model == "linear" else "linear"
    fields = {name: getattr(order, name) for name in _SHARED} | {"already_sold": earlier}
    fields |= rounded(impact_fields(model, shares, earlier, market, np.array(order.volumes)))
    try:
        other = Order.model_validate(fields)
        if source.shares_in_price:
            other = Order.model_validate(at_current_price(other, order.prices[0]))
    except ValidationError:  # the order is so large that the other model leaves no price
        return None
    problem = problem_of(other)
    cost = shortfall_bps(problem, problem.proceeds(schedule))
    return OtherModel(impact_model=model, shortfall_bps=cost)
