"""Which bars are whose: a mapping says so, a file's name does, or the rows of one file for all."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from blocksale.files import (
    MAX_BYTES,
    Bars,
    PriceFileError,
    Reading,
    Source,
    read_histories,
    read_history,
)
from blocksale.files.errors import listing, quote
from blocksale.forecasts.errors import Caution

_ENDINGS = re.compile(r"(\.(csv|tsv|txt|json|xls[xmb]?|ods|parquet|gz|zip))+$")
_MISSING = "No history is named after it or lists it: add one, such as a file with its name"


class File(NamedTuple):
    name: str  # empty if it has none
    source: Source


Histories = Mapping[str, Source] | Sequence[Source | File] | Source
Found = tuple[str, str, Bars | PriceFileError]  # the security, the file's name, and its bars


class HistoryFiles:
    def __init__(self, histories: Histories, names: list[str]) -> None:
        self._shared: list[File] = []
        if isinstance(histories, Mapping):
            keyed = {str(key).casefold(): _file(each) for key, each in histories.items()}
            self._own = {
                name: [keyed[name.casefold()]] for name in names if name.casefold() in keyed
            }
        else:
            self._own, self._shared = _by_file_name(_files(histories), names)

    def read(self, readings: dict[str, Reading]) -> Iterator[Found]:
        """One entry for each of these securities, in turn, so that few are in memory at once."""
        for name in filter(self._own.__contains__, readings):
            file, *others = files = self._own[name]
            if others:
                message = (
                    f"Several files have its name, {listing([f.name for f in files])}: keep one"
                )
                yield name, "", PriceFileError(message)
            else:
                yield name, file.name, _own_bars(file.source, name, readings[name])
        rest = {name: reading for name, reading in readings.items() if name not in self._own}
        yield from _in_shared_files(self._shared, rest)


def _files(histories: Any) -> list[File]:
    is_list = type(histories) in (list, tuple)
    is_rows = is_list and any(isinstance(row, Mapping) for row in histories[:1])
    files = []
    for file in map(_file, histories if is_list and not is_rows else [histories]):
        if isinstance(file.source, Path) and file.source.is_dir():
            files += [_file(path) for path in sorted(file.source.glob("[!.]*")) if path.is_file()]
        else:
            files.append(file)
    return files


def _file(source: Any) -> File:
    """One that can be read more than once."""
    if isinstance(source, str | os.PathLike):
        return File(Path(source).name, Path(source).expanduser())
    if callable(getattr(source, "read", None)):
        content = source.read(MAX_BYTES + 1)
        content = content.encode(errors="replace") if isinstance(content, str) else content
        return File(Path(str(getattr(source, "name", ""))).name, content)
    return source if isinstance(source, File) else File("", source)


def _by_file_name(files: list[File], names: list[str]) -> tuple[dict[str, list[File]], list[File]]:
    """A file is a security's if it has that name, or failing such a file, that one name in it."""
    if len(files) == 1:  # whatever its name, it must be for all
        return ({names[0]: files}, []) if len(names) == 1 else ({}, files)
    by_words = {_words(name): name for name in names}
    exact: dict[str, list[File]] = defaultdict(list)
    partial: dict[str, list[File]] = defaultdict(list)
    shared = []
    for file in files:
        words = _words(_ENDINGS.sub("", re.split(r"[/\\]", file.name.casefold())[-1])[:200])
        runs = {words[start:end] for end in range(len(words) + 1) for start in range(end)}
        named = sorted(runs & by_words.keys(), key=len)
        # BRK_B_5m names BRK B alone, though BRK is in it too.
        if named and all(set(each) <= set(named[-1]) for each in named):
            (exact if named[-1] == words else partial)[by_words[named[-1]]].append(file)
        else:
            shared.append(file)
    return partial | exact, shared


def _words(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W_]+", text.casefold()))


def _own_bars(source: Source, name: str, reading: Reading) -> Bars | PriceFileError:
    """The name is asked for only if the file has several, or LOW would mean a column of lows."""
    try:
        try:
            bars = read_history(source, reading)
        except PriceFileError as error:
            if error.parameter not in ("security", "sheet"):
                raise
            named = reading.model_copy(update={"security": name})
            return read_history(source, named)
    except PriceFileError as error:
        return error
    except OSError as error:
        return PriceFileError(f"Its history cannot be read: {error.strerror}")
    for other in bars.preview.securities[:1]:
        if _words(other)[:1] != _words(name)[:1]:
            bars.notes.append(Caution(f"Its history says that it is of {quote(other)}."))
    return bars


def _in_shared_files(files: list[File], readings: dict[str, Reading]) -> Iterator[Found]:
    found: dict[str, list[Found]] = defaultdict(list)
    unread = []
    groups = defaultdict(list)  # the securities that are read alike
    for name, reading in readings.items():
        groups[reading].append(name)
    for file in files if groups else ():
        try:
            for reading, names in groups.items():
                for name, bars in read_histories(file.source, reading, names).items():
                    if not (isinstance(bars, PriceFileError) and bars.parameter == "security"):
                        found[name].append((name, file.name, bars))
        except (PriceFileError, OSError) as error:
            unread.append(f". {quote(file.name or 'A history')} cannot be read: {error}")
    for name in readings:
        usable = [each for each in found[name] if isinstance(each[2], Bars)]
        if len(usable) > 1:
            files_named = listing([each[1] for each in usable])
            yield name, "", PriceFileError(f"Several files list it, {files_named}: keep one")
        else:
            missing = name, "", PriceFileError(_MISSING + "".join(unread[:3]))
            yield (usable or found[name] or [missing])[0]
