"""Turning a spreadsheet or a vendor's export into a request's prices."""

import asyncio
from collections.abc import AsyncGenerator
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import Field
from starlette.formparsers import MultiPartException, MultiPartParser

from app.bodies import BODY_REFUSALS
from app.problems import documented, invalid
from app.routes.parameters import Parameters
from app.service import service_of
from blocksale.market.price_files import (
    PriceFile,
    PriceFileError,
    PriceFileTooLarge,
    read_price_file,
)
from blocksale.schema.errors import Fault

router = APIRouter(tags=["Tools"])

_EXAMPLE = "Date,Close,Volume\n2025-03-03,101.2,48000\n2025-03-04,101.5,52000\n"
_FILE = {"type": "string", "format": "binary", "description": "A CSV, TSV or XLSX file."}
_BODY = {
    "required": True,
    "content": {
        "text/csv": {"schema": {"type": "string"}, "example": _EXAMPLE},
        "multipart/form-data": {
            "schema": {"type": "object", "properties": {"file": _FILE}, "required": ["file"]}
        },
        "application/octet-stream": {"schema": _FILE},
    },
}


class Reading(Parameters):
    price_column: str | None = Field(
        None, max_length=200, description="The prices' column: its name, or its index from 0."
    )
    volume_column: str | None = Field(
        None, max_length=200, description="The volumes' column: its name, or its index from 0."
    )
    sheet: str | None = Field(
        None, max_length=200, description="A workbook's sheet: its name, or its index from 0."
    )
    day_first: bool | None = Field(None, description="Whether 03/04/2025 is the 3rd of April.")


@router.post(
    "/price-files",
    response_model=PriceFile,
    responses=documented(*BODY_REFUSALS),
    openapi_extra={"requestBody": _BODY},
)
async def read_prices(http: Request, query: Annotated[Reading, Query()]) -> Response:
    """Read a CSV, TSV or XLSX file, sent as the body or as a form's `file`. Nothing is stored.

    Every choice that was made is told in `notes`. Where the file could be read in two ways, a 422
    names the parameter that settles it.
    """
    service = service_of(http)

    def answer(file: bytes) -> str:
        try:
            prices = read_price_file(
                file, **query.model_dump(), max_rows=service.settings.max_steps
            )
        except PriceFileError as error:
            status = 413 if isinstance(error, PriceFileTooLarge) else 422
            raise invalid(Fault(error.parameter or "file", str(error)), status=status) from None
        return prices.model_dump_json()

    async with service.bodies.read(http) as content:
        is_form = http.headers.get("content-type", "").lower().startswith("multipart/form-data")
        file = await _file_in_form(http, content) if is_form else content
        prices = await service.bodies.in_thread(lambda: answer(file))
    return Response(prices, media_type="application/json")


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
