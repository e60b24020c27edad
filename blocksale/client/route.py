"""The way to a service: its address, and the proxy and certificates that the environment names.

httpx would set up every proxy and read the certificates whether or not this address needs them,
and fail on any that it cannot use.
"""

import os
import re
import ssl
from contextlib import suppress
from functools import partial
from ipaddress import ip_address, ip_network
from typing import Any
from urllib.parse import urlsplit
from urllib.request import getproxies

import httpx

from blocksale.client.errors import ServiceError

_PROXY_SCHEMES = ("http", "https", "socks5", "socks5h")


class Route:
    def __init__(self, url: str) -> None:
        self.address = _address(url)
        self.name = _without_login(self.address)
        proxies = getproxies()
        exempt = any(_covers(entry, self.address) for entry in _entries(proxies.get("no", "")))
        scheme = self.address.scheme if proxies.get(self.address.scheme) else "all"
        self._variable = f"{scheme.upper()}_PROXY"
        self._proxy = None if exempt or not proxies.get(scheme) else self._parse(proxies[scheme])

    @property
    def proxy_name(self) -> str | None:
        if self._proxy is None:
            return None
        return f"the proxy {_without_login(self._proxy)} in {self._variable}"

    def transport(self) -> httpx.HTTPTransport:
        # Plain HTTP needs no certificates, so it gets a context that trusts none.
        trusted = self.address.scheme == "https" or ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        try:
            return httpx.HTTPTransport(verify=trusted, proxy=self._proxy)
        except OSError as error:
            names = ("SSL_CERT_FILE", "SSL_CERT_DIR", "SSLKEYLOGFILE")
            given = " or ".join(f"{name}={os.environ[name]}" for name in names if os.getenv(name))
            raise ServiceError(f"Cannot set up TLS: {error}. Check {given or 'certifi'}") from None

    def _parse(self, proxy: str) -> httpx.URL:
        with suppress(httpx.InvalidURL):
            url = httpx.URL(proxy if "://" in proxy else f"http://{proxy}")
            if url.scheme in _PROXY_SCHEMES and url.host:
                return url
        raise ServiceError(
            f"Cannot use the proxy in {self._variable}: write it as http://host:port or "
            f"socks5://host:port, or add {self.address.host} to NO_PROXY"
        )


def limit_handshake(seconds: float | None, event: str, facts: dict[str, Any]) -> None:
    """A trace for httpcore, which would wait for a SOCKS proxy's first answers for ever."""
    if event == "socks.connect_tcp.complete":
        stream = facts["return_value"]
        stream.read = partial(stream.read, timeout=seconds)  # later reads give their own


def _address(url: str) -> httpx.URL:
    with suppress(httpx.InvalidURL):
        address = httpx.URL(url.strip())
        if address.scheme in ("http", "https") and address.host and not address.query:
            return address
    shown = re.sub(r"^(\w+://)?.*@", r"\1", url)
    raise ServiceError(
        f"Cannot reach {shown}: write the URL as http://host:port or https://host/path"
    )


def _without_login(url: httpx.URL) -> str:
    return str(url.copy_with(userinfo=b"")).rstrip("/")


def _entries(no_proxy: str) -> list[str]:
    return no_proxy.lower().replace(",", " ").split()


def _covers(entry: str, address: httpx.URL) -> bool:
    """An entry is *, a range of addresses, or a host or domain with perhaps a scheme and a port."""
    with suppress(ValueError):
        network = ip_network(entry.strip("[]"), strict=False)
        return ip_address(address.host) in network
    with suppress(ValueError):
        parts = urlsplit(entry if "://" in entry else f"all://{entry}")
        host = parts.hostname or "*"
        port = address.port or {"http": 80, "https": 443}[address.scheme]
        return (
            parts.scheme in ("all", address.scheme)
            and parts.port in (None, port)
            and (host in ("*", address.host) or address.host.endswith("." + host.lstrip("*.")))
        )
    return False
