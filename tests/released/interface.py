"""What a program can rely on, read from the outside as a set of facts.

A release is pinned by saving these facts and answers, once, with that release installed:

    python -m tests.released.interface > tests/released/VERSION.json

Requests are only ever added at the end of their list, so an older release pins the first ones.
"""

import inspect
import json
import re
import subprocess
from pathlib import Path

import blocksale
from tests.harness import BLOCKSALE, running_service
from worker.settings import Settings

_ORDER = {"prices": [101.2, 101.5, 100.9, 101.4, 101.1], "quantity": 50_003}
_DESK = {"impact_bps": 80, "lot_size": 100, "already_sold": 700, "min_per_step": 200}
_DESK |= {"volumes": [9e4, 2e5, 3e5, 1e5, 4e5], "max_participation": 0.1}
_METHODS = ("certified", "exact", "ts1", "ts2", "funnel", "ils", "uniform", "fire_sale")
REQUESTS = [
    *(_ORDER | {"method": method, "options": {"gap": 1e-12}} for method in _METHODS),
    *(_ORDER | _DESK | {"method": method, "penalty": {"kind": "power"}} for method in _METHODS),
    _ORDER | {"penalty": {"kind": "sqrt"}, "beta": 0.2, "options": {"gap": 1e-12}},
    _ORDER | {"floor_prices": [9, 80, 70, 1, 50], "method": "ils", "options": {"bound": "paper"}},
]
_COSTS = {"lot_size": 100, "impact_bps": 30, "volumes": _DESK["volumes"], "volatility_bps": 40}
_COSTS |= {"temporary_impact": {"bps": 25, "participation": 0.1}, "half_spread_bps": 2}
_COSTS |= {"options": {"gap": 1e-12}}
REQUESTS += [
    *(_ORDER | _COSTS | {"method": method} for method in ("certified", "exact", "twap", "vwap")),
    _ORDER | _COSTS | {"side": "buy", "urgency": "high", "penalty": {"kind": "power"}},
    _ORDER | _COSTS | {"risk_aversion": 1e-5, "fee_per_trade": 400, "min_trade": 3000},
    _ORDER | _COSTS | {"min_done": [0, 0, 40_000, 0, 0], "already_done": 9000},
]
_HISTORY = Path(__file__).parents[2] / "examples" / "history.csv"
FORECASTS = [
    {"quantity": 500_000, "step_minutes": 60},
    {"quantity": 80_000, "side": "buy", "step_minutes": 90, "horizon_days": 2, "start": "10:00"},
]


def route_facts(schema):
    for path, operations in schema["paths"].items():
        for verb, operation in operations.items():
            route = f"{verb.upper()} {path}"
            yield f"{route} is {operation['operationId']}"
            for parameter in operation.get("parameters", []):
                for fact in _facts(parameter["schema"], schema):
                    yield f"{route} takes {parameter['name']}{fact}"
            for media, body in operation.get("requestBody", {}).get("content", {}).items():
                for fact in _facts(body.get("schema", {}), schema):
                    yield f"{route} takes {media} {fact}"
            for status, reply in operation["responses"].items():
                yield f"{route} gives {status}"
                if status.startswith("2") or route == "POST /v1/jobs":
                    for media, body in reply.get("content", {}).items():
                        for fact in _facts(body.get("schema", {}), schema):
                            yield f"{route} gives {status} {media} {fact}"


def _facts(node, schema):
    """The path of every field, and every choice that it has."""
    if "$ref" in node:
        node = schema["components"]["schemas"][node["$ref"].rpartition("/")[2]]
    yield ""
    for choice in node.get("enum", [node["const"]] if "const" in node else []):
        yield f" = {choice}"
    for branch in [*node.get("anyOf", []), *node.get("oneOf", []), *node.get("allOf", [])]:
        yield from _facts(branch, schema)
    if "items" in node:
        yield from (f"[]{fact}" for fact in _facts(node["items"], schema))
    for name, field in node.get("properties", {}).items():
        yield from (f".{name}{fact}" for fact in _facts(field, schema))


def flag_facts():
    names = ("evaluate", "plan", "repair", "serve", "simulate", "solve", "worker")
    for command in ([], *([name] for name in names)):
        text = subprocess.check_output([BLOCKSALE, *command, "--help"], text=True)
        for flags in re.findall(r"^  (-[\w-]+(?:, -[\w-]+)*)", text, re.MULTILINE):
            yield from (" ".join(["blocksale", *command, flag]) for flag in flags.split(", "))


def setting_facts():
    for name, field in Settings.model_fields.items():
        default = "" if name == "workers" else f" = {field.default}"  # that one is the machine's
        yield f"BLOCKSALE_{name.upper()}{default}"


def library_facts():
    for name in blocksale.__all__:
        offered = getattr(blocksale, name)
        yield f"blocksale.{name}"
        if inspect.isfunction(offered):
            yield from _parameter_facts(name, offered)
        yield from (f"blocksale.{name}.{field}" for field in getattr(offered, "model_fields", []))
    for name, method in inspect.getmembers(blocksale.Client, inspect.isfunction):
        if name == "__init__" or not name.startswith("_"):
            yield from _parameter_facts(f"Client.{name}", method)
    for name, value in blocksale.Request(**_ORDER).model_dump(mode="json").items():
        for field, default in value.items() if isinstance(value, dict) else [("", value)]:
            yield f"default {name} {field} = {default}"


def _parameter_facts(name, function):
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        where = "by name" if each.kind == each.KEYWORD_ONLY else f"at {place}"
        default = "" if each.default is each.empty else f" = {each.default}"
        if each.kind != each.VAR_KEYWORD:
            yield f"blocksale.{name} takes {each.name} {where}{default}"


def csv_facts(service):
    for order in (_ORDER, _ORDER | _COSTS | {"side": "buy", "fee_per_trade": 1}):
        job = service.solve(order)
        reply = service.client.get(f"/v1/jobs/{job['id']}/schedule.csv").raise_for_status()
        yield f"CSV columns {reply.text.splitlines()[0]}"


def facts(service):
    return {
        "routes": sorted(set(route_facts(service.client.get("/openapi.json").json()))),
        "flags": sorted(flag_facts()),
        "settings": sorted(setting_facts()),
        "library": sorted(library_facts()),
        "csv": sorted(csv_facts(service)),
    }


def answer(request):
    """A result, without what may differ from run to run or be worded anew."""
    return blocksale.solve(request).model_dump(exclude={"seconds", "notes", "gap", "upper_bound"})


def forecast(parameters):
    """A forecast, without what may be worded anew."""
    made = blocksale.forecast(_HISTORY, **parameters)
    return made.model_dump(exclude={"notes", "warnings", "preview"})


if __name__ == "__main__":
    with running_service() as service:
        pinned = {"facts": facts(service), "answers": [answer(each) for each in REQUESTS]}
    facts_text = json.dumps(pinned["facts"], indent=1)
    answers_text = ",\n".join(map(json.dumps, pinned["answers"]))
    forecasts_text = ",\n".join(json.dumps(forecast(each)) for each in FORECASTS)
    print(f'{{"facts": {facts_text},\n"answers": [\n{answers_text}\n],')
    print(f'"forecasts": [\n{forecasts_text}\n]}}')
