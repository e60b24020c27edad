"""Printing figures as Markdown, ready for the docs."""

import os
import platform
from collections.abc import Iterable, Sequence
from pathlib import Path

import psutil


def machine() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(": ")[2] for line in lines if line.startswith("model name")]
    processor = names[0] if names else platform.machine()
    memory = f"{psutil.virtual_memory().total / 2**30:.0f} GB"
    return f"{os.cpu_count()} cores of {processor}, {memory}, Python {platform.python_version()}"


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return f"\n### {title}\n\n" + "\n".join(f"| {' | '.join(map(str, row))} |" for row in lines)


def power(number: int) -> str:
    exponent = len(str(number)) - 1
    return f"10^{exponent}" if number == 10**exponent > 1000 else f"{number:,}"


def duration(seconds: float) -> str:
    value, unit = (1000 * seconds, "ms") if seconds < 1 else (seconds, "s")
    return f"{value:,.1f} {unit}" if value < 10 else f"{value:,.0f} {unit}"
