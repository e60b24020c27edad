"""The forecast of a whole order. In a re-plan it still has the steps that have passed."""

from itertools import islice
from typing import NamedTuple

import numpy as np

from blocksale.files import Bars
from blocksale.forecasts import impact
from blocksale.forecasts.assumptions import market_of, price_of, shares_of
from blocksale.forecasts.clock import DAY, clock_of, date_of
from blocksale.forecasts.errors import Caution, ForecastError
from blocksale.forecasts.exchanges import exchange_code, zone_of
from blocksale.forecasts.options import Forecasting
from blocksale.forecasts.outlook import Day, Outlook, outlook_of, tell_of_days
from blocksale.forecasts.past import Past, past_of
from blocksale.forecasts.result import Forecast
from blocksale.forecasts.steps import (
    Steps,
    days_needed,
    steps_of,
    timestamps_of,
    window_of,
)
from blocksale.forecasts.today import rounded, volume_factor, with_notes
from blocksale.model.arrays import Floats
from blocksale.schema.remainder import shares_done


class Draft(NamedTuple):
    forecast: Forecast
    outlook: Outlook
    now: str | None  # the timestamp of the first step that is left
    done: int  # of the request's quantity, in the steps before that
    is_price_current: bool  # so that it holds the impact of the shares done
    trades: Floats | None = None  # the shares done in each step, where fills tell


def draft_of(bars: Bars, options: Forecasting, done_of_it: str | int | None = None) -> Draft:
    """`done_of_it` is for a caller whose quantity is the whole order's: how much of it is done."""
    notes = list(bars.notes)
    code = exchange_code(options.exchange) if options.exchange else None
    past = past_of(bars, options, options.timezone or (code and zone_of(code)), notes)
    outlook = outlook_of(past, options, code, notes)
    history = outlook.history
    window = window_of(outlook, past, options, notes)
    market = market_of(outlook.typical, past, options, notes)
    price = price_of(float(history.prices[-1]) if past.has_prices else None, options, notes)
    size = shares_of(options, price, market, notes)
    left = size - shares_done(size, done_of_it)

    first = next(outlook.days_from(past.first_day))
    now = (past.now_day or past.first_day or first.ordinal) * DAY + past.now_minute
    factor = _todays_volume(outlook, now, notes)
    coming = (_at_pace(day, now, factor) for day in outlook.days_from(past.first_day))
    if options.horizon_days == "auto":
        order = (left - 0.5) / market.daily_volume  # so that no rounded share adds a day
        days = days_needed(coming, window, now, order)
    else:
        days = list(islice(coming, options.horizon_days))
    if past.is_plan_dated:
        tell_of_days(outlook, days, past, notes)
    elif len(days) > 1:
        raise ForecastError("The history has no dates: set date to the first day", "date")
    steps = steps_of(days, window, now, history.dawn)
    volumes, passed = market.daily_volume * steps.volumes, int(np.sum(steps.starts < now))
    impact.check_pace(left, volumes[passed:].sum(), notes)

    if past.now_minute and now < steps.starts[0] and (left < size or options.already_done):
        clock = clock_of(now % DAY + history.dawn)  # 1:30 may have meant 13:30
        notes.append(Caution(f"Shares are done, but at {clock} no step has begun."))

    # Shares already done are taken to be of the steps that have passed, if those could hold them.
    earlier, shares = options.already_done, options.already_done + size
    if done_of_it is None and earlier <= volumes[:passed].sum():
        earlier = 0
    model = impact.model_for(options.impact_model, shares, market)
    impact.tell_of_impact(model, shares, market, notes)
    elapsed = market.daily_volume * steps.elapsed
    timestamps = timestamps_of(steps.starts, past)
    exchange = outlook.calendar.code if outlook.calendar else None
    step_minutes = window.step if outlook.hours else None
    source = {
        "timezone": past.zone,
        "step_minutes": step_minutes,
        "closes": _closes(steps, past) if outlook.hours else None,
        "exchange": exchange,
        "file_timezone": options.file_timezone,
        "impact_model": model,
        **rounded(market._asdict()),
        "history_volume": rounded(outlook.typical.volume),
        "assumptions": _in_two_lines(outlook, price, market, model),
    }
    request = {
        "side": options.side,
        "quantity": shares - earlier,
        **({"already_sold": earlier} if earlier else {}),
        **({"security": options.security} if options.security else {}),
        **rounded(impact.impact_fields(model, shares, earlier, market, elapsed)),
        **({} if outlook.hours else {"execution": "even"}),
        "timestamps": timestamps,
        "prices": [price] * len(timestamps),
        "volumes": rounded(volumes),
        "volatility_bps": rounded(market.daily_volatility_bps * np.sqrt(steps.variances)),
        "source": {name: each for name, each in source.items() if each is not None},
    }
    request = with_notes(request, notes)
    start, end = (clock_of(each + history.dawn) for each in window.on(days[0]))
    forecast = Forecast(
        request=request,
        **market._asdict(),
        price=price,
        days_used=len(outlook.typical.dates),
        step_minutes=step_minutes,
        start=start if outlook.hours else None,
        end=end if outlook.hours else None,
        timezone=past.zone,
        exchange=exchange,
        date=date_of(days[0].ordinal) if past.is_plan_dated else None,
        horizon_days=len(days),
        impact_model=model,
        columns=bars.columns,
        notes=request["source"]["notes"],
        warnings=request["source"]["warnings"],
        preview=bars.preview,
    )
    return Draft(
        forecast=forecast,
        outlook=outlook,
        now=timestamps[passed] if passed else None,
        done=shares - earlier - left,
        is_price_current=shares > left and _is_current(price, outlook, past),
    )


def _todays_volume(outlook: Outlook, now: int, notes: list[str]) -> float:
    """The factor by which today's bars change the forecast for the rest of it."""
    today = outlook.history.where(outlook.history.days == now // DAY)
    if not (outlook.hours and len(today.days)):
        return 1.0
    day = next(outlook.days_from(now // DAY))
    if day.ordinal != now // DAY or not day.session:
        return 1.0
    seen = day.session.is_open & (np.arange(DAY) < today.minutes[-1] + today.width)
    daily = outlook.typical.volume
    return volume_factor(
        today.volumes @ seen[today.minutes], daily * day.volumes @ seen, daily, notes
    )


def _at_pace(day: Day, now: int, factor: float) -> Day:
    if day.ordinal != now // DAY:
        return day
    return day._replace(volumes=day.volumes * np.where(np.arange(DAY) < now % DAY, 1, factor))


def _is_current(price: float, outlook: Outlook, past: Past) -> bool:
    """Any price is, but the last one before the plan's first day."""
    history = outlook.history
    is_of_today = past.has_prices and history.days[-1] >= past.learnt_before
    return bool(is_of_today or price != history.prices[-1])


def _closes(steps: Steps, past: Past) -> list[str]:
    return timestamps_of(steps.ends[steps.ends != np.append(steps.starts[1:], 0)], past)


def _in_two_lines(outlook: Outlook, price: float, market: impact.Market, model: str) -> list[str]:
    days, calendar = len(outlook.typical.dates), outlook.calendar
    hours = f"{outlook.hours.current.text(outlook.history.dawn)}, " if outlook.hours else ""
    scale = f" times {market.impact_scale:g}" * (market.impact_scale != 1)
    return [
        f"From {days} day{'s' * (days > 1)}: {market.daily_volume:,.0f} shares and "
        f"{market.daily_volatility_bps:.0f} bps of volatility a day, at a flat {price:.10g}.",
        f"Trading {hours}{f'on the days of {calendar.code}' if calendar else 'holidays unknown'}; "
        f"average {model.replace('_', '-')} impact{scale}.",
    ]
