"""A convex cost K lies above its tangent at any point z, which is a price on each trade.

So a portfolio earns at most a constant plus what some simpler orders earn, each by itself. They
keep as much of K's curvature as fits into a charge on the square of the shares left: the tangent
is that of K less this charge. docs/method.md has the proof.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from blocksale.continuous.factors import FactorRisk
from blocksale.model.arrays import UNIT_ROUNDOFF, Floats, dot
from blocksale.model.problem import Problem
from blocksale.model.terms import PriceRisk, Spread
from blocksale.provers.tangents.portfolio import Portfolio
from blocksale.provers.tangents.transient import ConvexForm


class Tangent(NamedTuple):
    """Any schedules earn at most the sum of their simpler orders' objectives and constants."""

    orders: list[Problem]
    constants: Floats  # with their allowances for rounding

    def total(self, values: Floats) -> float:
        """Of a value for each simpler order, and the constants."""
        return math.fsum([*values.tolist(), *self.constants.tolist()])


class _Expansion(NamedTuple):
    """For each order: K(x) >= value + slopes . (x - z) + sum of curvatures (y - z's totals)^2."""

    values: Floats
    slopes: Floats
    curvatures: Floats
    sizes: Floats  # of the terms on the way, times a count of roundings


def tangent_at(portfolio: Portfolio, trades: Floats) -> Tangent:
    left = portfolio.left(trades)
    expansions = [_specific_risk(portfolio, left)]
    if portfolio.factor_charge:
        expansions.append(_factor_risk(portfolio, portfolio.factor_charge, left))
    if any(order.transient for order in portfolio.orders):
        expansions.append(_transient_impacts(portfolio, trades))
    values, slopes, curvatures, sizes = (np.sum(each, 0) for each in zip(*expansions, strict=True))

    # (y - z)^2 is the square of the shares left, less that square's own tangent.
    quantities = portfolio.quantities[:, 0]
    after = left[:, 1:]
    charges = (curvatures * after**2).sum(axis=1)
    slopes = slopes - _by_trade(2 * curvatures * after)
    sizes = (
        sizes + (trades.shape[1] + 64) * 2 * (curvatures * np.abs(after)).sum(axis=1) * quantities
    )
    constants = constant_of(values - charges, slopes, trades)

    levels = slopes.mean(axis=1)  # a price on every share is a constant too
    orders = list(map(_simpler, portfolio.orders, slopes - levels[:, None], curvatures))
    dearest = [order.prices.max() + order.spread.amounts.max() for order in portfolio.orders]
    sizes += 64 * quantities * (np.abs(slopes).max(axis=1) + dearest)
    return Tangent(orders, constants - levels * quantities + UNIT_ROUNDOFF * sizes)


def constant_of(values: Floats, slopes: Floats, trades: Floats) -> Floats:
    """Minus each order's tangent at no trades."""
    return np.asarray((slopes * trades).sum(axis=1) - values)


def _simpler(order: Problem, slopes: Floats, curvatures: Floats) -> Problem:
    spread = Spread(order.spread.amounts + slopes)
    risk = PriceRisk(curvatures, 1.0, order.quantity)
    return replace(order, spread=spread, price_risk=risk, transient=None)


def _specific_risk(portfolio: Portfolio, left: Floats) -> _Expansion:
    """Worked evenly, a step's (a^2 + a b + b^2) / 3 is at least (a^2 + b^2) / 6."""
    weights = portfolio.risk_aversion * portfolio.specific_variances
    before, after = left[:, :-1], left[:, 1:]
    if portfolio.is_even:
        values = weights * (before**2 + before * after + after**2) / 3
        by_left = weights * (before + 2 * after) / 3
        by_left[:, :-1] += (weights * (2 * before + after) / 3)[:, 1:]
        curvatures = weights / 6
        curvatures[:, :-1] += weights[:, 1:] / 6
    else:
        values = weights * after**2
        by_left = 2 * weights * after
        curvatures = weights
    roundings = after.shape[1] + portfolio.loadings.shape[1] + 64
    sizes = roundings * np.abs(by_left).sum(axis=1) * portfolio.quantities[:, 0]
    return _Expansion(values.sum(axis=1), _by_trade(by_left), curvatures, sizes)


def _factor_risk(portfolio: Portfolio, factors: FactorRisk, left: Floats) -> _Expansion:
    """Its value belongs to no one order, so the first takes it."""
    exposures = factors.exposures(left)
    values = np.zeros(len(left))
    values[0] = dot(exposures, exposures)
    slopes = _by_trade(2 * factors.transposed(exposures))
    largest = np.linalg.norm(factors.deviations, axis=1) * portfolio.quantities[:, 0]
    roundings = sum(factors.loadings.shape) + left.shape[1] + 64
    sizes = roundings * 8 * math.sqrt(values[0]) * largest
    return _Expansion(values, slopes, np.zeros_like(slopes), sizes)


def _transient_impacts(portfolio: Portfolio, trades: Floats) -> _Expansion:
    values, sizes = np.zeros((2, len(trades)))
    slopes, curvatures = np.zeros((2, *trades.shape))
    for row, order in enumerate(portfolio.orders):
        if impact := order.transient:
            form = ConvexForm(impact, impact.unfaded(trades[row]), impact.initial + order.quantity)
            values[row] = form.constant + (form.weights * form.h(form.at)).sum()
            slopes[row] = form.by_trade()
            curvatures[row] = form.curvatures_by_total()
            sizes[row] = form.size
    return _Expansion(values, slopes, curvatures, sizes)


def _by_trade(by_left: Floats) -> Floats:
    """A trade lowers the shares left after its own step and every later one."""
    return np.asarray(-by_left[:, ::-1].cumsum(axis=1)[:, ::-1])
