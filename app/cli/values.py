"""The kinds of value that flags take, spelt as people type them."""

from collections.abc import Callable
from typing import Any

import click

from app.cli.messages import tell
from blocksale.schema import spellings


class Spelt(click.ParamType[Any]):
    def __init__(self, name: str, read: Callable[[str], Any], *, keeps_text: bool = False) -> None:
        self.name, self._read, self._keeps_text = name, read, keeps_text

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            read = self._read(str(value))
        except spellings.SpellingError as error:
            self.fail(str(error), param, ctx)
        return str(value).strip() if self._keeps_text else read


def _shares(text: str) -> float:
    if doubt := spellings.doubt_about_shares(text):
        tell([doubt])
    return spellings.shares(text)


COUNTS = Spelt("counts", spellings.counts)
SHARES = Spelt("shares", _shares)
SIZE = Spelt("shares", lambda text: text if text.strip().endswith("%") else _shares(text))
FRACTION = Spelt("fraction", spellings.fraction)
NUMBER = Spelt("number", spellings.number)
RATIO = Spelt("ratio", spellings.ratio)
BPS = Spelt("bps", spellings.bps)
DATE = Spelt("date", spellings.day)
GOAL = Spelt("goal", spellings.goal)
PORTION = Spelt("shares", spellings.portion, keeps_text=True)
MOMENT = Spelt("time", spellings.moment, keeps_text=True)
SPAN = Spelt("span", spellings.span, keeps_text=True)
