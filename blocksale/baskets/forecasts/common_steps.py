"""Laying forecasts on the same steps, though their markets keep different hours.

The common steps are cut wherever any security's step starts or ends. So none straddles an open or
a close, and a market is either open or closed for the whole of it.
"""

from datetime import UTC, datetime, timedelta, tzinfo
from typing import Any, NamedTuple

import numpy as np

from blocksale.forecasts import clock
from blocksale.forecasts.clock import DAY
from blocksale.model.arrays import Floats, Ints
from blocksale.schema.fields import MAX_SHARES
from blocksale.schema.source import Source
from blocksale.schema.timeline import Timeline

_NEVER = 1e15  # as a half-life
_MINUTE = timedelta(minutes=1)


class Spans(NamedTuple):
    """Each step's start and end in minutes: in UTC if the zone is known, else as written."""

    starts: Ints
    ends: Ints


def minutes_of(time: datetime, zone: tzinfo | None) -> int:
    """A time on the clock of `zone`, counted as `Spans` counts."""
    offset = time.utcoffset() if time.tzinfo else zone and zone.utcoffset(time)
    return clock.minutes_of(time) - (offset // _MINUTE if offset and zone else 0)


def spans_of(request: dict[str, Any], zone: tzinfo | None) -> Spans:
    steps = len(request["timestamps"])
    timeline = Timeline(steps, request["timestamps"], Source(**request.get("source", {})))
    bounds = [[minutes_of(time, zone) for time in timeline.bounds(step)] for step in range(steps)]
    starts, ends = np.array(bounds).T
    return Spans(starts, starts + DAY if timeline.daily else ends)


def common_spans(all_spans: list[Spans]) -> Spans:
    cuts = np.unique(np.concatenate([edges for spans in all_spans for edges in spans]))
    is_open = np.any([_step_at(spans, cuts[:-1]) >= 0 for spans in all_spans], axis=0)
    return Spans(cuts[:-1][is_open], cuts[1:][is_open])


def clock_fields(common: Spans, zone: tzinfo | None, is_daily: bool) -> dict[str, Any]:
    """The `timestamps` of the common steps, and the fields of a `source` that say how they end."""

    def text(minutes: int) -> str:
        time = datetime.min + (minutes - DAY) * _MINUTE
        if is_daily:
            return time.date().isoformat()
        return (time.replace(tzinfo=UTC).astimezone(zone) if zone else time).isoformat()

    source: dict[str, Any] = {}
    if not is_daily:
        closes = np.setdiff1d(common.ends, common.starts).tolist()
        source["step_minutes"] = int((common.ends - common.starts).max())
        source["closes"] = [text(minutes) for minutes in closes]
        source["timezone"] = getattr(zone, "key", None)
    return {"timestamps": [text(minutes) for minutes in common.starts.tolist()], "source": source}


def laid_on(common: Spans, own: Spans, request: dict[str, Any], daily_bps: float) -> dict[str, Any]:
    """Those of the request's fields that have a value for each step, on the common steps."""
    step = _step_at(own, common.starts)
    share = (step >= 0) * (common.ends - common.starts) / (own.ends - own.starts)[step]
    variances = _variances(common, own, np.square(request["volatility_bps"]), daily_bps**2)
    fields: dict[str, Any] = {
        "prices": request["prices"][:1] * len(step),
        "volumes": (share * np.array(request["volumes"])[step]).round(4).tolist(),
        "volatility_bps": np.sqrt(variances).round(6).tolist(),
    }
    if (step < 0).any():
        fields["max_per_step"] = np.where(step < 0, 0, MAX_SHARES).tolist()
    if transient := request.get("transient_impact"):  # it fades only while its market trades
        half_lives = np.broadcast_to(transient["half_life"], own.starts.shape)[step]
        half_lives = np.where(share > 0, half_lives / np.maximum(share, 1e-9), _NEVER)
        fields["transient_impact"] = transient | {"half_life": half_lives.clip(0, _NEVER).tolist()}
    return fields


def _step_at(spans: Spans, minutes: Ints) -> Ints:
    """The step that holds each time, or -1 where the market is closed."""
    step = spans.starts.searchsorted(minutes, "right") - 1
    return np.where((step >= 0) & (minutes < spans.ends[step]), step, -1)


def _variances(common: Spans, own: Spans, variances: Floats, daily_variance: float) -> Floats:
    """A price moves while its market is closed too, and that risk is spread evenly over the time.

    The step before a closure holds the closure's variance, and keeps that of the step before it.
    """
    lengths, pauses = own.ends - own.starts, np.append(own.starts[1:] - own.ends[:-1], 0)
    like_previous = np.append(np.inf, (variances / lengths)[:-1]) * lengths
    trading = np.where(pauses > 0, np.minimum(variances, like_previous), variances)
    first_day = own.starts < own.starts[0] + DAY
    night_rate = max(daily_variance - trading[first_day].sum(), 0.0)
    night_rate /= max(DAY - lengths[first_day].sum(), 1)
    before_open = min(own.starts[0] - common.starts[0], DAY) * night_rate

    times = np.column_stack((own.starts, own.ends)).ravel()
    parts = np.column_stack((trading, variances - trading)).ravel()
    totals = before_open + np.append(0, parts.cumsum()[:-1])
    edges = np.append(common.starts, common.ends[-1])
    so_far = np.interp(edges, np.append(common.starts[0] - 1e-6, times), np.append(0, totals))
    return np.asarray(np.maximum(np.diff(so_far), 0))
