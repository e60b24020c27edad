"""What the routes share for the life of the gateway."""

from collections.abc import Callable
from dataclasses import dataclass

from fastapi import Request, Response

from app.bodies import ORDER_SIZE, BodyReader, Size
from app.turns import Turns
from worker.jobs.endings import Endings
from worker.jobs.store import Store
from worker.settings import Settings


@dataclass(frozen=True)
class Service:
    settings: Settings
    store: Store
    endings: Endings
    bodies: BodyReader
    turns: Turns


def service_of(http: Request) -> Service:
    service: Service = http.app.state.service
    return service


async def answer_body(
    http: Request, answer: Callable[[bytes], str | bytes], allowed: Size = ORDER_SIZE
) -> Response:
    """The JSON that `answer` makes of the body, in a thread: even a small one may be much work."""
    service = service_of(http)
    async with service.bodies.read(http, allowed) as content:
        reply = await service.turns.run(http, lambda: answer(content), len(content))
    return Response(reply, media_type="application/json")
