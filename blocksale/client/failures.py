"""Why a call failed, who is to blame, and whether it is worth making again."""

import ssl
import time
from contextlib import suppress
from email.utils import mktime_tz, parsedate_tz
from typing import NamedTuple

import httpx

from blocksale.client.errors import ServiceError
from blocksale.client.route import Route
from blocksale.schema.errors import Fault

# The service explains each of its refusals, so a bare status comes from something before it.
_BARE_STATUSES = {
    401: "a proxy asks for a login: give it in the URL, as user:password@host",
    403: "a proxy or a firewall forbids the call",
    407: "the proxy asks for a login: give it in the proxy's URL, as user:password@host",
    408: "a proxy gave up waiting for the request",
    413: "the request is too large for a proxy: have its limit raised, or send less",
    429: "a proxy limits the rate of calls",
    431: "the headers are too large for a proxy",
}
_BREAKS = (httpx.NetworkError, httpx.TimeoutException, httpx.RemoteProtocolError)


class Failure(NamedTuple):
    error: ServiceError
    may_pass: bool
    retry_after: float = 0  # seconds


def failure_of_reply(reply: httpx.Response, route: Route) -> Failure:
    status = reply.status_code
    return Failure(_refusal(reply, route), _may_pass(status), _retry_after(reply.headers))


def failure_to_reach(error: Exception, route: Route) -> Failure:
    way = f"{route.name} through {route.proxy_name}" if route.proxy_name else route.name
    first_word = str(error).partition(" ")[0]
    if isinstance(error, httpx.ProxyError) and first_word.isdecimal():  # its answer to CONNECT
        return failure_of_reply(httpx.Response(int(first_word)), route)
    if isinstance(error, httpx.ConnectError) and (tls := _tls_fault(error)):
        advice = (
            "check the host's name, or name the issuer's certificate in SSL_CERT_FILE"
            if isinstance(tls, ssl.SSLCertVerificationError)
            else "check that it speaks https"
        )
        return Failure(ServiceError(f"No secure connection to {way}: {tls}: {advice}"), False)
    if route.proxy_name and isinstance(error, httpx.ConnectError | httpx.ConnectTimeout):
        advice = f"mend that, or add {route.address.host} to NO_PROXY"
        return Failure(ServiceError(f"Cannot reach {route.proxy_name}: {error}: {advice}"), True)
    if isinstance(error, httpx.ProxyError):  # of SOCKS, where all else is a refused login
        may_pass = "could not connect" in str(error)
    else:
        may_pass = isinstance(error, _BREAKS)
    return Failure(ServiceError(f"Cannot reach {way}: {error}"), may_pass)


def _refusal(reply: httpx.Response, route: Route) -> ServiceError:
    status = reply.status_code
    with suppress(ValueError, LookupError, TypeError):
        problem = reply.json()
        at_fault = [Fault(each["field"], each["message"]) for each in problem["errors"]]
        return ServiceError(str(problem["detail"]), status, at_fault)
    if reply.has_redirect_location:  # not followed, since a POST would turn into a GET
        cause = f"it points to {reply.headers['Location']}, so check the URL"
    elif reply.is_server_error:
        cause = "a proxy cannot reach the service"
    else:
        cause = _BARE_STATUSES.get(status, "that is not how blocksale answers, so check the URL")
    through = f", through {route.proxy_name}," if route.proxy_name else ""
    return ServiceError(f"{route.name}{through} answered {status}: {cause}", status)


def _may_pass(status: int) -> bool:
    return status >= 500 or status in (408, 429)


def _retry_after(headers: httpx.Headers) -> float:
    """It is seconds, or a date by the server's clock, which may differ from this one."""
    asked = headers.get("Retry-After", "")
    if asked.isdecimal():
        return float(asked)
    return (_unix_time(asked) or 0) - (_unix_time(headers.get("Date", "")) or time.time())


def _unix_time(date: str) -> float | None:
    with suppress(ValueError, OverflowError):
        if parts := parsedate_tz(date):
            return mktime_tz(parts)
    return None


def _tls_fault(error: BaseException | None) -> BaseException | None:
    """The cause, if TLS itself failed. The other kinds of SSLError are broken connections."""
    while error and type(error) not in (ssl.SSLError, ssl.SSLCertVerificationError):
        error = error.__cause__ or error.__context__
    return error
