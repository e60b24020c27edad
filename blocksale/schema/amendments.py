"""A request's fields with a person's changes laid over them: a command's flags, or a form."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import ValidationError

from blocksale.schema.clock_fields import LISTS_BY_THE_CLOCK
from blocksale.schema.errors import refuse
from blocksale.schema.order import Order
from blocksale.schema.remainder import Fields, between, rest_of

Kind = TypeVar("Kind", bound=Order)

_SECOND_NAMES = {"N": "quantity", "g": "penalty", "already_done": "already_sold"}
BEYOND_THE_ORDER = {"method", "options"}
# A change replaces the request's other ways of saying the same thing.
_RIVALS = (
    {"impact_bps", "beta", "floor_prices"},
    {"urgency", "risk_aversion", "confidence"},
    {"temporary_impact.participation", "temporary_impact.shares"},
)
_IMPACT = {"impact_bps", "impact_shares", "beta", "floor_prices", "penalty"}
_IMPACT |= {"temporary_impact", "transient_impact"}
_OWN_IMPACT = "Where you state an impact, it replaces the forecast's."


def amended(kind: type[Kind], fields: Mapping[str, Any], changes: Mapping[str, Any]) -> Kind:
    """The valid request, or a `ValidationError`.

    A change is keyed by its field's path, such as `options.gap`; None removes the field, and
    `blackouts` and `milestones` are added to those that are there. Four more changes are texts:
    `start` and `end` keep only the steps between them, and `now` and `done` give what is left.
    With those, `trades` may have the shares done in each step.
    """
    changes = dict(changes)
    start, end, now, done = (changes.pop(name, None) for name in ("start", "end", "now", "done"))
    trades = changes.pop("trades", None)
    if not (start or end or now or done is not None):
        return kind.model_validate(overlaid(fields, changes))
    fields = overlaid(fields, {"options.horizons": None} | changes)  # they count all the steps

    # The whole order need only be well formed. It is the part that must be possible.
    own = {name: fields.pop(name) for name in BEYOND_THE_ORDER & fields.keys()}
    if start or end:
        fields = between(Order.model_validate(fields), start, end)
    if now or done is not None:
        fields = rest_of(Order.model_validate(fields), now, done, trades)
    try:
        return kind.model_validate(fields | own)
    except ValidationError as error:
        first = error.errors()[0]
        if done and first["type"] == "refused" and "shares" in first["msg"]:
            advice = "These figures leave out the shares that are done"
            refuse(f"{first['msg']}. {advice}", *first["loc"])
        raise


def overlaid(fields: Mapping[str, Any], changes: Mapping[str, Any]) -> Fields:
    """The fields with the changes, unchecked."""
    fields = {name: dict(each) if isinstance(each, dict) else each for name, each in fields.items()}
    for second, name in _SECOND_NAMES.items():
        if second in fields and (name not in fields or name in changes):
            fields[name] = fields.pop(second)
    if changes.keys() & {"penalty.exponent", "penalty.threshold"}:
        kind = "power" if "penalty.exponent" in changes else "arctan"
        fields.setdefault("penalty", {"kind": kind})
    stated = {path for path, value in changes.items() if value is not None}
    replaced = {path for rivals in _RIVALS if rivals & stated for path in rivals}
    if "impact_bps" in replaced:  # a stated impact is that of the block's last share
        replaced.add("impact_shares")
    if _IMPACT & {path.partition(".")[0] for path in stated}:
        _disown_impact(fields.get("source"))
    edits = dict.fromkeys(replaced) | dict(changes)
    for path, value in sorted(edits.items()):  # a field comes before the fields inside it
        outer, _, name = path.rpartition(".")
        if outer and value is not None and fields.get(outer) is None:
            fields[outer] = {}
        if not isinstance(holder := fields.get(outer) if outer else fields, dict):
            continue
        if value is None:
            holder.pop(name, None)
        elif path in LISTS_BY_THE_CLOCK and isinstance(holder.get(name), list):
            holder[name] = [*holder[name], *value]
        else:
            holder[name] = dict(value) if isinstance(value, dict) else value
    return fields


def _disown_impact(source: Any) -> None:
    """The impact is no longer that model's at that scale, which reviews and results go by."""
    if isinstance(source, dict) and source.pop("impact_model", None):
        source.pop("impact_scale", None)
        if isinstance(notes := source.get("notes"), list):
            source["notes"] = [*notes, _OWN_IMPACT]
        if isinstance(lines := source.get("assumptions"), list) and lines:
            source["assumptions"] = [*lines[:-1], f"{lines[-1]} {_OWN_IMPACT}"]
