"""What the routes that take a price file share: the upload, and the refusal with its preview."""

import asyncio
from collections.abc import AsyncGenerator, Callable

from fastapi import Request, Response
from pydantic import BaseModel
from starlette.formparsers import MultiPartException, MultiPartParser

from app.bodies import Size
from app.problems import invalid
from app.service import service_of
from blocksale.files import PriceFileError, PriceFileTooLarge
from blocksale.schema.errors import Fault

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
FILE_BODY = {
    "required": True,
    "content": {
        "text/csv": {"schema": {"type": "string"}, "example": _EXAMPLE},
        "multipart/form-data": {
            "schema": {"type": "object", "properties": {"file": _FILE}, "required": ["file"]}
        },
        "application/octet-stream": {"schema": _FILE},
    },
}


async def answer_upload(http: Request, work: Callable[[bytes], BaseModel]) -> Response:
    """Reply with what `work` makes of the file, in a thread. It may raise `PriceFileError`."""
    service = service_of(http)
    async with service.bodies.read(http, _FILE_SIZE) as content:
        is_form = http.headers.get("content-type", "").lower().startswith("multipart/form-data")
        file = await _file_in_form(http, content) if is_form else content
        try:
            answer = await service.turns.run_on_file(
                http, lambda: work(file).model_dump_json(), len(file)
            )
        except PriceFileError as error:
            return _refusal(error)
    return Response(answer, media_type="application/json")


def _refusal(error: PriceFileError) -> Response:
    status = 413 if isinstance(error, PriceFileTooLarge) else 422
    refusal = invalid(Fault(error.parameter or "file", str(error)), status=status)
    return refusal.response(preview=error.preview.model_dump())


async def _file_in_form(http: Request, content: bytes) -> bytes:
    async def stream() -> AsyncGenerator[bytes, None]:
        for start in range(0, len(content), 1 << 16):
            await asyncio.sleep(0)  # other requests get a turn
            yield content[start : start + (1 << 16)]

    parser = MultiPartParser(
        http.headers, stream(), max_files=1, max_fields=8, max_part_size=len(content)
    )
    parser.spool_max_size = len(content)  # prices stay off the disk
    try:
        form = await parser.parse()
    except (MultiPartException, ValueError):
        message = "The form cannot be read: send one file, as the part named file"
        raise invalid(Fault("file", message), status=400) from None
    try:
        for name in form.keys() - {"file"}:
            raise invalid(Fault(name, "The form takes only file: give the rest in the query"))
        if (file := form.get("file")) is None:
            raise invalid(Fault("file", "This part is required: add it"))
        return file.encode(errors="replace") if isinstance(file, str) else await file.read()
    finally:
        await form.close()
