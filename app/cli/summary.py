"""A result in a few lines, for a person."""

from blocksale import Result

_LISTED_STEPS = 12


def summary(result: Result) -> str:
    schedule, benchmarks = result.schedule, result.benchmarks
    verdict = "proved optimal" if result.optimal else "not proved optimal"
    rivals = {
        "TWAP": benchmarks.uniform,
        "VWAP": benchmarks.vwap,
        "fire sale": benchmarks.fire_sale,
    }
    gains = (f"{rival.gain_bps:+.2f} bps over {name}" for name, rival in rivals.items() if rival)
    trading = sum(shares > 0 for shares in schedule)
    outline = f"{sum(schedule):,} shares in {trading:,} of {len(schedule):,} steps (see --csv)"
    rows = {
        "Schedule": str(schedule) if len(schedule) <= _LISTED_STEPS else outline,
        "Proceeds": f"{result.lower_bound:,.2f}",
        "Upper bound": f"{result.upper_bound:,.2f} (gap {result.gap:.1e}, {verdict})",
        "Average price": f"{result.average_price:,.6g} (shortfall {result.shortfall_bps:.2f} bps)",
        "Gain": ", ".join(gains),
        "Method": f"{result.method}, {result.seconds:.3f} s",
    }
    lines = [*rows.items(), *(("Note", note) for note in result.notes)]
    return "\n".join(f"{name:<15}{text}" for name, text in lines)
