"""Who is calling, and whether they may."""

import hashlib
import hmac
import ipaddress
from contextlib import suppress
from typing import Annotated
from urllib.parse import urlsplit

from fastapi import Depends, Request
from starlette.datastructures import Headers

from app.problems import RefusalError
from app.service import service_of

_OWNER_WITHOUT_KEYS = "local"


async def identify(http: Request) -> str:
    """The owner of the caller's jobs: a digest of the key, so that Redis never holds a key."""
    settings = service_of(http).settings
    if settings.api_keys:
        owner = _owner_of_key(http.headers, settings.api_keys)
    else:
        _refuse_other_sites(http.headers, settings.allowed_hosts)
        owner = _OWNER_WITHOUT_KEYS
    http.state.owner = owner  # for the turns that owners take
    return owner


Owner = Annotated[str, Depends(identify)]


def _owner_of_key(headers: Headers, keys: list[str]) -> str:
    scheme, _, token = headers.get("authorization", "").partition(" ")
    # Digests are all of one length, so the time taken does not even tell a key's length.
    given = hashlib.sha256(token.strip().encode("latin-1")).digest()
    matches = [hmac.compare_digest(given, hashlib.sha256(key.encode()).digest()) for key in keys]
    if scheme.lower() != "bearer" or not any(matches):
        raise RefusalError(
            401,
            "This service needs an API key: send it as Authorization: Bearer KEY.",
            headers={"WWW-Authenticate": "Bearer"},
        )
    return given.hex()


def _refuse_other_sites(headers: Headers, allowed_hosts: list[str]) -> None:
    """With no key to lack, any page in the user's browser could otherwise call the service."""
    host = headers.get("host", "localhost").lower()
    if not _cannot_be_rebound(host, allowed_hosts):
        raise RefusalError(
            403,
            "With no API keys, this service answers only to localhost or an IP address. "
            "Use one of those, or list this name in BLOCKSALE_ALLOWED_HOSTS.",
        )
    origin = headers.get("origin", f"http://{host}").lower()
    site = headers.get("sec-fetch-site", "none")
    if origin not in (f"http://{host}", f"https://{host}") or site not in ("none", "same-origin"):
        raise RefusalError(403, "A page from another site may not use this service.")


def _cannot_be_rebound(host: str, allowed_hosts: list[str]) -> bool:
    """Another site can point its own DNS name at this machine, and so pass for the same origin."""
    with suppress(ValueError):
        name = urlsplit(f"//{host}").hostname or ""
        if name not in ("localhost", *map(str.lower, allowed_hosts)):
            ipaddress.ip_address(name)
        return True
    return False
