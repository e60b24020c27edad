"""Baskets as other solvers take them: in real numbers, at flat prices, with linear impact."""

from typing import NamedTuple

import numpy as np

from tests.blocksale.baskets.lists import desk_list, with_transient


class Answer(NamedTuple):
    objective: float
    seconds: float  # Clarabel's own, without CVXPY's


def clarabel(basket, aversion, linear_solver="qdldl"):
    """The fastest form found: variables for the trades and for the shares left, second-order
    cones, the factors' exposures as variables, and units of an even trade and of basis points."""
    import cvxpy as cp

    orders = basket["orders"]
    count, steps = len(orders), len(orders[0]["prices"])

    def table(read):
        return np.array([np.broadcast_to(read(order), steps) for order in orders], float)

    unit, price = table(lambda o: o["quantity"] / steps), table(lambda o: o["prices"])
    side = table(lambda o: 1 if o["side"] == "sell" else -1)
    volumes, values = table(lambda o: o["volumes"]), price * unit
    money = values.mean()  # a cost is in basis points of this
    weights, is_even = values / money, orders[0].get("execution") == "even"

    trades, between = cp.Variable((count, steps)), cp.Variable((count, steps - 1))
    before = cp.hstack([np.full((count, 1), steps), between])
    after = cp.hstack([between, np.zeros((count, 1))])
    caps = np.floor(table(lambda o: o["max_participation"]) * volumes + 1e-9)
    limits = [trades == before - after, trades <= caps / unit]

    def charge(coefficients, amounts, power):
        return cp.sum(cp.multiply(coefficients, cp.power(amounts, power)))

    exponent = orders[0]["temporary_impact"]["exponent"]
    temporary = table(lambda o: o["temporary_impact"]["bps"]) * (unit / (0.1 * volumes)) ** exponent
    cost = charge(weights * temporary, trades, 1 + exponent)
    if exponent == 1:  # other powers keep the trades positive themselves
        limits.append(trades >= 0)
    permanent = table(lambda o: o["impact_bps"])
    fixed = (weights * (permanent / 2 + table(lambda o: o["half_spread_bps"]))).sum()
    if not is_even:
        cost += charge(weights * permanent / (2 * steps), trades, 2)
    for row, order in enumerate(orders):
        if transient := order.get("transient_impact"):
            power, kept = 1 + transient["exponent"], 0.5 ** (1 / transient["half_life"])
            size = transient["bps"] * (unit[row, 0] / transient["shares"]) ** transient["exponent"]
            unfaded = cp.Variable(steps)
            limits.append(unfaded == trades[row] + kept * cp.hstack([0, unfaded[:-1]]))
            faded = np.append(np.full(steps - 1, 1 - kept**power), 1)
            cost += charge(weights[row] * size * faded / power, unfaded, power)

    loadings = np.array(basket["factor_loadings"])
    specific = 1 - np.square(loadings).sum(axis=1, keepdims=True)
    moves = side * values * table(lambda o: o["volatility_bps"]) * (aversion / money / 1e4) ** 0.5
    held = [(moves[:, :-1], between)]
    if is_even:
        held = [(moves, (before + after) / 2), (moves / 12**0.5, trades)]
    for sizes, shares in held:
        cost += charge(specific * sizes**2, shares, 2)
        cost += cp.sum_squares(loadings.T @ cp.multiply(sizes, shares))

    model = cp.Problem(cp.Minimize(cost), limits)
    model.solve(solver=cp.CLARABEL, direct_solve_method=linear_solver)
    assert model.status == cp.OPTIMAL
    objective = (side * values).sum() - (model.value + fixed) * money / 1e4
    return Answer(objective, model.solver_stats.solve_time)


def convex_cases():
    """Small baskets with each term that Clarabel can state. Some of their caps bind."""
    cases = {
        "plain": desk_list(8, 20, 3, max_participation=0.12),
        "even": desk_list(6, 5, 2, execution="even"),
        "transient": with_transient(desk_list(6, 20, 2)),
        "both": with_transient(desk_list(4, 10, 1, execution="even")),
    }
    return {name: case | {"urgency": None, "risk_aversion": 1e-6} for name, case in cases.items()}


# Two sales and a purchase, none of whose holdings changes sign in slippage-tca's optimum.
_HOLDINGS, _PRICES = np.array([4e6, 1e6, -2e6]), np.array([50.0, 120.0, 80.0])
_PERMANENT, _TEMPORARY = np.array([2e-8, 1e-7, 5e-8]), np.array([2e-7, 1.5e-6, 9e-7])  # per share
_DEVIATIONS = np.array([0.2, 0.6, 0.3])  # of a share's price, over one step
_CORRELATION = np.array([[1, 0.4, 0.5], [0.4, 1, 0.3], [0.5, 0.3, 1]])
LINEAR_CASE = {
    "orders": [
        {
            "security": "ABC"[i],
            "side": "sell" if _HOLDINGS[i] > 0 else "buy",
            "quantity": abs(_HOLDINGS[i]),
            "prices": [_PRICES[i]] * 12,
            "penalty": {"kind": "power", "exponent": 1},
            "impact_bps": 1e4 * _PERMANENT[i] * abs(_HOLDINGS[i]) / _PRICES[i],
            # Its trades pay none of their own permanent impact, and ours pay all of it.
            "temporary_impact": {
                "bps": 1e10 * (_TEMPORARY[i] - _PERMANENT[i]) / _PRICES[i],
                "shares": 1e6,
                "exponent": 1,
            },
            "volatility_bps": 1e4 * _DEVIATIONS[i] / _PRICES[i],
        }
        for i in range(3)
    ],
    "correlation": _CORRELATION,
    "risk_aversion": 1e-7,
}


def slippage():
    """slippage-tca's objective for `LINEAR_CASE`, as ours is signed."""
    from slippage.basket import BasketProblem, basket_trajectory

    covariance = _CORRELATION * np.outer(_DEVIATIONS, _DEVIATIONS)
    problem = BasketProblem(_HOLDINGS, np.diag(_TEMPORARY), np.diag(_PERMANENT), covariance, 12, 12)
    found = basket_trajectory(problem, LINEAR_CASE["risk_aversion"])
    assert (np.diff(found.holdings, axis=0) * _HOLDINGS < 0).all()
    return _HOLDINGS @ _PRICES - found.objective
