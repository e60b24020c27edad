"""What the routes share for the life of the gateway."""

from dataclasses import dataclass

from fastapi import Request

from app.bodies import BodyReader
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
