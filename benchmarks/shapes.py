"""The tables of docs/model.md: `python -m benchmarks.shapes`."""

import json

import numpy as np

from benchmarks.report import table
from blocksale import solve
from tests.blocksale.desk_day import DAY, VOLUMES, thirds
from tests.published import DATA

VARIATIONS = {
    "No urgency": {},
    "No urgency, and a forecast that rises 1 bp": {"prices": 100 + np.linspace(0, 0.01, 78)},
    **{f"`{urgency}`": {"urgency": urgency} for urgency in ("low", "medium", "high")},
}


def day_in_thirds() -> str:
    def percents(amounts):
        return [f"{share:.1%}" for share in thirds(amounts)]

    rows = [("The market's volume", *percents(VOLUMES), "", "")]
    for name, fields in VARIATIONS.items():
        result = solve(DAY | fields)
        figures = (f"{result.shortfall_bps:.1f}", f"{result.risk_bps:.1f}")
        rows.append((name, *percents(result.schedule), *figures))
    header = ("Schedule", "First third", "Second", "Last", "Cost, bps", "Risk, bps")
    return table("A day in thirds", header, rows)


def almgren_and_chriss() -> str:
    rows = []
    for case in json.loads((DATA / "cost_optima.json").read_text()):
        if case["group"] == "published":
            request = case["request"]
            result = solve(request | {"options": {"gap": 1e-12}})
            ours = (sum(dict(result.costs).values()), result.risk, result.schedule[0])
            theirs = (case["expected_cost"], case["risk"], case["first_trades"][0])
            cells = (f"{a:,.0f} ({b:,.0f})" for a, b in zip(ours, theirs, strict=True))
            rows.append((len(request["prices"]), f"{request['risk_aversion']:g}", *cells))
    header = ("Days", "Lambda", "Expected cost", "Risk", "First trade")
    return table("Almgren and Chriss", header, rows)


if __name__ == "__main__":
    print(day_in_thirds(), almgren_and_chriss(), sep="\n")
