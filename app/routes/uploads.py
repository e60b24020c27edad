"""What the routes that take files share: the upload, and the refusal with its preview."""

import asyncio
from collections.abc import AsyncGenerator, AsyncIterator, Callable
from contextlib import asynccontextmanager
from dataclasses import dataclass
from typing import Any

from fastapi import Request, Response
from pydantic import BaseModel, ValidationError
from starlette.formparsers import MultiPartException, MultiPartParser

from app.bodies import Size
from app.problems import invalid
from app.service import service_of
from blocksale.files import PriceFileError, PriceFileTooLarge
from blocksale.schema.errors import Fault, faults, listed

_MOST_REPEATS = 2_000
_FILE_SIZE = Size("pack the file with gzip or ZIP, or keep only the days and columns needed")
_EXAMPLE = """Date,Close,Volume
2025-03-03,101.2,48000
2025-03-04,101.5,52000
2025-03-05,100.4,61000
2025-03-06,102.1,55000
2025-03-07,101.3,47000
"""
_FILE = {
    "type": "string",
    "format": "binary",
    "description": "CSV or other text, a workbook, Parquet or JSON; packed or not.",
}


class Parts(dict[str, bytes]):
    """An upload's parts, by name."""

    def __init__(self, size: int) -> None:
        super().__init__()
        self.size = size
        self.repeated: list[tuple[str, bytes]] = []  # each with the name of its file


@dataclass(frozen=True)
class Form:
    """The parts that a route takes. A body that is no form is the `main` part alone."""

    main: str | None
    optional: tuple[str, ...] = ()
    repeated: str | None = None

    @property
    def names(self) -> list[str]:
        return [name for name in (self.main, *self.optional, self.repeated) if name]

    def documented(self, example: str = _EXAMPLE) -> dict[str, Any]:
        """The route's `openapi_extra`."""
        many = {"type": "array", "items": _FILE}
        parts = {name: many if name == self.repeated else _FILE for name in self.names}
        form = {"type": "object", "properties": parts, "required": self.names[: bool(self.main)]}
        content: dict[str, Any] = {"multipart/form-data": {"schema": form}}
        if self.main and not self.repeated:
            text = {"text/csv": {"schema": {"type": "string"}, "example": example}}
            content = text | content | {"application/octet-stream": {"schema": _FILE}}
        return {"requestBody": {"required": True, "content": content}}

    @asynccontextmanager
    async def read(self, http: Request) -> AsyncIterator[Parts]:
        async with service_of(http).bodies.read(http, _FILE_SIZE) as content:
            parts = Parts(len(content))
            if http.headers.get("content-type", "").lower().startswith("multipart/form-data"):
                await self._parse(http, content, parts)
            elif self.main:
                parts[self.main] = content
            if self.main and self.main not in parts:
                raise invalid(Fault(self.main, "This part is required: add it"))
            yield parts

    async def answer(self, http: Request, work: Callable[[Parts], BaseModel]) -> Response:
        async with self.read(http) as parts:
            return await self.reply(http, lambda: work(parts), parts.size)

    async def reply(self, http: Request, work: Callable[[], BaseModel], size: int) -> Response:
        """What `work` gives, in a thread. It may raise `PriceFileError` or `ValidationError`."""
        turns = service_of(http).turns
        try:
            answer = await turns.run_on_file(http, lambda: work().model_dump_json(), size)
        except ValidationError as error:
            raise invalid(*faults(error.errors(include_input=False))) from None
        except PriceFileError as error:
            status = 413 if isinstance(error, PriceFileTooLarge) else 422
            refusal = invalid(Fault(error.parameter or self.names[0], str(error)), status=status)
            return refusal.response(preview=error.preview.model_dump())
        return Response(answer, media_type="application/json")

    async def _parse(self, http: Request, content: bytes, parts: Parts) -> None:
        async def stream() -> AsyncGenerator[bytes, None]:
            for start in range(0, len(content), 1 << 16):
                await asyncio.sleep(0)  # other requests get a turn
                yield content[start : start + (1 << 16)]

        most = len(self.names) + _MOST_REPEATS * bool(self.repeated)
        parser = MultiPartParser(
            http.headers, stream(), max_files=most, max_fields=most + 8, max_part_size=len(content)
        )
        parser.spool_max_size = len(content)  # prices stay off the disk
        takes = listed(self.names)
        try:
            form = await parser.parse()
        except (MultiPartException, ValueError):
            message = f"The form cannot be read: send one file for each part, which are {takes}"
            raise invalid(Fault(self.names[0], message), status=400) from None
        try:
            for name, part in form.multi_items():
                file = part.encode(errors="replace") if isinstance(part, str) else await part.read()
                if name == self.repeated:
                    parts.repeated.append((getattr(part, "filename", None) or "", file))
                elif name not in self.names:
                    message = f"The form takes only {takes}: give the rest in the query"
                    raise invalid(Fault(name, message))
                elif name in parts:
                    raise invalid(Fault(name, "This part is given twice: keep one"), status=400)
                elif file or name == self.main:  # a browser sends an unused field as empty
                    parts[name] = file
        finally:
            await form.close()
