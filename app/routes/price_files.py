"""Turning a spreadsheet or a vendor's export into a request's prices."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from app.bodies import BODY_REFUSALS
from app.problems import documented
from app.routes.uploads import Form
from app.service import service_of
from blocksale.files import PriceFile, Reading, read_bars

router = APIRouter(tags=["Tools"])

_FORM = Form("file")


@router.post(
    "/price-files",
    response_model=PriceFile,
    responses=documented(*BODY_REFUSALS),
    openapi_extra=_FORM.documented(),
)
async def read_prices(http: Request, query: Annotated[Reading, Query()]) -> Response:
    """Read a file of prices, sent as the body or as a form's `file`. Nothing is stored.

    Every choice that was made is told in `notes`. Where the file could be read in two ways, a 422
    names the parameter that settles it, and has a `preview` too.
    """
    most = service_of(http).settings.max_steps
    return await _FORM.answer(
        http, lambda parts: read_bars(parts["file"], query, max_rows=most).price_file()
    )
