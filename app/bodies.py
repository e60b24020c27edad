"""Reading request bodies in bounded memory, and parsing them."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any, NamedTuple, TypeVar

from fastapi import Request
from pydantic import BaseModel, ValidationError
from starlette.requests import ClientDisconnect

from app.json_input import MOST_VALUES, JsonError, parse_json
from app.problems import RefusalError, invalid
from blocksale import Basket
from blocksale.kinds import BASKET, Kind
from blocksale.schema.errors import Fault, faults
from blocksale.schema.order import Order
from worker.jobs.record import SMALL_BYTES

Model = TypeVar("Model", bound=BaseModel)

BODY_REFUSALS = (400, 408, 413, 429)
_LARGEST_BODIES_AT_ONCE = 8
_UPLOAD_SECONDS = 120
_BASKET_WORK = 32


class Size(NamedTuple):
    """How large a kind of body may be, and what to do about one that is larger."""

    advice: str
    multiple: int = 1  # of BLOCKSALE_MAX_BODY_MB


ORDER_SIZE = Size("send fewer steps")
BASKET_SIZE = Size("use longer steps, fewer decimals, or factor_loadings in place of a matrix", 4)


class BodyReader:
    def __init__(self, max_mb: int) -> None:
        self._max_mb = max_mb
        self._large_bytes_held = 0

    @asynccontextmanager
    async def read(self, http: Request, allowed: Size = ORDER_SIZE) -> AsyncIterator[bytes]:
        """The body, which counts against the gateway's memory until the block ends."""
        self._check_size(int(http.headers.get("content-length", 0)), allowed)
        chunks: list[bytes] = []
        size = held = 0
        try:
            try:
                async with asyncio.timeout(_UPLOAD_SECONDS):
                    async for chunk in http.stream():
                        chunks.append(chunk)
                        size += len(chunk)
                        self._check_size(size, allowed)
                        if size > SMALL_BYTES:
                            held += self._hold(len(chunk))
            except (TimeoutError, ClientDisconnect):
                raise RefusalError(408, "The body did not arrive in time: send it again.") from None
            content = b"".join(chunks)
            chunks.clear()
            yield content
        finally:
            self._large_bytes_held -= held

    def _check_size(self, size: int, allowed: Size) -> None:
        most_mb = allowed.multiple * self._max_mb
        if size > most_mb << 20:
            raise RefusalError(413, f"The body is over {most_mb} MB: {allowed.advice}.")

    def _hold(self, size: int) -> int:
        if self._large_bytes_held + size > _LARGEST_BODIES_AT_ONCE * self._max_mb << 20:
            raise RefusalError(429, "Too many large bodies are arriving at once. Try again soon.")
        self._large_bytes_held += size
        return size


def parse_order(content: bytes, model: type[Model]) -> Model:
    """Read a body as JSON whatever its content type, so that a plain `curl -d` works."""
    is_basket = model is Basket
    most_values = MOST_VALUES * (BASKET_SIZE.multiple if is_basket else 1)
    if is_basket and content.count(b",") > most_values:
        raise RefusalError(413, f"The body has over {most_values:,} values: {BASKET_SIZE.advice}.")
    try:
        return model.model_validate(parse_json(content, most_values))
    except JsonError as error:
        raise invalid(Fault("", str(error)), status=400) from None
    except ValidationError as error:
        found = faults(error.errors(include_url=False, include_input=False))
        raise invalid(*found, list_all=is_basket) from None


def work_in(kind: Kind, size: int) -> int:
    """What so many bytes count as, among the large calls. A basket's may be hundreds of orders."""
    return size * (_BASKET_WORK if kind is BASKET else 1)


def check_steps(request: Order | Basket, max_steps: int) -> None:
    order = request.orders[0] if isinstance(request, Basket) else request
    if len(order.prices) > max_steps:
        field = "prices" if order is request else "orders"
        raise invalid(Fault(field, f"This service takes at most {max_steps:,} steps: send fewer"))


def documented_body(model: type[BaseModel]) -> dict[str, Any]:
    """The schema's entry for a body that `parse_order` reads."""
    extra: Any = model.model_config["json_schema_extra"]
    media = {
        "schema": {"$ref": f"#/components/schemas/{model.__name__}"},
        "example": extra["examples"][0],
    }
    return {"requestBody": {"required": True, "content": {"application/json": media}}}
