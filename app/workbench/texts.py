"""Which of the request's spellings each of the form's fields takes."""

import re
from collections.abc import Callable, Mapping
from datetime import timedelta
from typing import Any

from blocksale.forecasts.clock import clock_of
from blocksale.schema import spellings
from blocksale.schema.clock_fields import blaming
from blocksale.schema.errors import refuse
from blocksale.schema.remainder import Fields

_MINUTE = timedelta(minutes=1)


def fields_of(values: Mapping[str, str]) -> Fields:
    """The texts as changes to a request or a forecast."""
    fields = {}
    for name, text in values.items():
        with blaming(name):
            fields[name] = _READERS.get(name, str)(text)
    if fields.get("urgency") == "custom" and not fields.keys() & {"confidence", "risk_aversion"}:
        refuse("Fill in this or risk_aversion, or choose an urgency", "confidence")
    if fields.get("urgency") in ("none", "custom"):
        del fields["urgency"]
    if "list_side" in fields:
        fields["side"] = fields.pop("list_side")
    if milestones := fields.pop("at_least", []) + fields.pop("at_most", []):
        fields["milestones"] = milestones
    for term in ("temporary_impact", "transient_impact"):
        if fields.get(f"{term}.bps") == 0:
            fields = {name: fields[name] for name in fields if not name.startswith(term)}
            fields[term] = None
    return fields


def hours_of(window: str) -> Fields:
    """A forecast's `start` and `end`."""
    with blaming("window"):
        edges = dict(zip(("start", "end"), spellings.span(window), strict=True))
    if any(edge and (edge.day or edge.clock is None) for edge in edges.values()):
        refuse("Write times of day, such as 10:00-15:30. For another day, set date", "window")
    return {
        name: clock_of(edge.clock // _MINUTE)
        for name, edge in edges.items()
        if edge and edge.clock is not None
    }


def _shares(text: str) -> float:
    if doubt := spellings.doubt_about_shares(text):
        raise spellings.SpellingError(doubt)
    return spellings.shares(text)


def _percent(text: str) -> float:
    try:
        return spellings.fraction(text.removesuffix("%") + "%")
    except spellings.SpellingError:
        raise spellings.SpellingError("Write a percentage up to 100, such as 12.5") from None


def _items(text: str) -> list[str]:
    """A comma before three digits groups thousands, as in 60,000."""
    return [item.strip() for item in re.split(r";|,(?!\d{3}\b(?!-))", text) if item.strip()]


def _goals(field: str) -> Callable[[str], list[Fields]]:
    return lambda text: [{"by": by, field: part} for part, by in map(spellings.goal, _items(text))]


def _points(text: str) -> list[list[float]]:
    lines = filter(None, map(str.strip, text.splitlines()))
    pairs = (re.split(r",?[\s;]+" if re.search(r"[\s;]", line) else ",", line) for line in lines)
    return [[spellings.shares(each) for each in pair] for pair in pairs]


def _each(read: Callable[[str], Any], names: str) -> dict[str, Callable[[str], Any]]:
    return dict.fromkeys(names.split(), read)


# Any other field is passed on as its text.
_READERS: dict[str, Callable[[str], Any]] = {
    **_each(_shares, "lot_size min_trade min_per_step max_per_step transient_impact.shares"),
    **_each(_shares, "value daily_volume shares_outstanding volume_unit"),
    **_each(spellings.bps, "impact_bps volatility_bps daily_volatility_bps half_spread_bps"),
    **_each(spellings.bps, "temporary_impact.bps transient_impact.bps"),
    **_each(_percent, "max_participation confidence temporary_impact.participation"),
    **_each(spellings.number, "price risk_aversion fee_per_trade options.time_limit"),
    **_each(spellings.number, "penalty.exponent penalty.threshold temporary_impact.exponent"),
    **_each(spellings.number, "transient_impact.exponent transient_impact.half_life"),
    "quantity": lambda text: text if text.endswith("%") else _shares(text),
    "options.frontier": lambda text: spellings.number(text) or None,
    "horizons": spellings.counts,
    "penalty": lambda kind: {"kind": kind},
    "penalty.points": _points,
    "blackouts": _items,
    "at_least": _goals("at_least"),
    "at_most": _goals("at_most"),
}
