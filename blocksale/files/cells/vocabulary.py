"""What a column's header says that it holds, and in which unit."""

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from blocksale.files.cells.glossary import SENSES, SUMMARIES


class Role(Enum):
    PRICE = auto()
    VOLUME = auto()
    TURNOVER = auto()
    TIME = auto()
    SECURITY = auto()
    OTHER = auto()
    UNKNOWN = auto()


class Meaning(NamedTuple):
    """Among columns of one role the least meaning is the best: "Close" before "Index close"."""

    role: Role
    qualified: bool = False
    rank: int = 0


def fold(text: str) -> str:
    """Lower case without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("\u0131", "i"))
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return unicodedata.normalize("NFC", bare)


_SENSES_OF: dict[str, set[str]] = {}
for _sense, _words in SENSES.items():
    for _word in fold(_words).split():
        _SENSES_OF.setdefault(_word, set()).add(_sense)
_SUMMARIES = set(fold(SUMMARIES).split())

# Chinese, Japanese and Korean have no spaces, so the longest known term is a word.
_ASIAN = "\u3040-\u9fff\uac00-\ud7a3"
_TERMS = [word for word in [*_SENSES_OF, *_SUMMARIES] if re.match(f"[{_ASIAN}]", word)]
_WORD = re.compile(
    rf"[^\W\d_{_ASIAN}]+|[%$€£¥₺]|{'|'.join(sorted(_TERMS, key=len, reverse=True))}|[{_ASIAN}]"
)

_PRICES = ("bid", "close", "last", "price", "mid")
_VOLUMES = ("pieces", "volume", "quantity")
_PLAIN = {"filler", "currency", "date", "time", "adjusted", "security", *_PRICES, *_VOLUMES}
_NEITHER = {"other", "expiry", "high", "low"}


def words(text: str) -> list[str]:
    return _WORD.findall(fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200])))


def senses(header: str) -> set[str]:
    return {sense for word in words(header) for sense in _SENSES_OF.get(word, ["unknown"])}


def known_letters(text: str) -> int:
    """The letters in its known words, but for the short ones that any gibberish has."""
    found = [word for word in words(text) if word in _SENSES_OF]
    return sum(len(word) for word in found if len(word) > 2 or not word.isascii())


def meaning(header: str) -> Meaning:
    return _meaning(header[:200])


@lru_cache(maxsize=1024)
def _meaning(header: str) -> Meaning:
    said = senses(header)
    qualified = any(_PLAIN.isdisjoint(_SENSES_OF.get(word, ())) for word in words(header))
    if words(header) == ["ts", "code"]:  # Tushare's ticker
        return Meaning(Role.SECURITY)
    if said & {"date", "time"} and not said & _NEITHER:
        return Meaning(Role.TIME, qualified)
    if said & _NEITHER or "open" in said:
        return Meaning(Role.OTHER)
    if (rank := _rank(said, _VOLUMES)) is not None:
        if "bid" in said:
            return Meaning(Role.OTHER)
        if rank > 0 and said & {"turnover", "value", "currency"}:
            return Meaning(Role.TURNOVER)
        if "price" not in said or "px" in words(header):
            return Meaning(Role.VOLUME, qualified, rank + len(_VOLUMES) * ("adjusted" in said))
        return Meaning(Role.PRICE, qualified, len(_PRICES) + 1)  # weighted by it, or times it
    if "adjusted" in said and said & {"close", "price"}:
        return Meaning(Role.PRICE, qualified, len(_PRICES))
    if "close" in said and "last" in _SENSES_OF.get(words(header)[0], ()):
        return Meaning(Role.PRICE, True, len(_PRICES))  # of the bar before, if there is another
    if (rank := _rank(said, _PRICES)) is not None:
        return Meaning(Role.PRICE, qualified, rank)
    if "security" in said and said <= {"security", "code"}:
        return Meaning(Role.SECURITY)
    return Meaning(Role.TURNOVER if "turnover" in said else Role.UNKNOWN)


def is_summary(label: str) -> bool:
    return not _SUMMARIES.isdisjoint(words(label))


def stated_scale(header: str) -> int | None:
    """The 1,000 of "Volume (000s)", "Turnover in thousands" or "千株"."""
    scales = {int(sense) for sense in senses(header) if sense.isdigit()}
    if re.search(r"\d\s*m", header, re.IGNORECASE):  # the minutes of "Volume 5m"
        scales.discard(1_000_000)
    digits = re.sub(r"(?<=\d)[,.' ](?=000)", "", header)
    if match := re.search(
        r"(?<!\d)(?:1?(0{3,}s?\b|00s\b)|(?<=[x*\u00d7])100\b|(?<=\()100\))", digits
    ):
        scales.add(10 ** min(match[0].count("0"), 12))
    return max(scales, default=None)


def stated_lot(header: str) -> int | None:
    """The shares in the lot of "Volume (lots of 100)" or "成交量(手)"."""
    said = senses(header)
    size = re.search(r"lots? of (\d{1,6})\b|(\d{1,6})[- ]?(?:shares?|股|株|주)", fold(header))
    if size and "000" not in header:  # which is a scale
        return int(size[1] or size[2]) or None
    return 100 if "lots of 100" in said else 1_000 if "lots of 1000" in said else None


def _rank(said: set[str], ranks: tuple[str, ...]) -> int | None:
    return next((rank for rank, sense in enumerate(ranks) if sense in said), None)
