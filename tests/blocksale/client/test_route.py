"""The proxies and certificates that a desk's environment names."""

import socket
import ssl

import httpx
import pytest

from blocksale import Client
from blocksale.client.route import Route
from tests.blocksale.client.proxies import SocksRelay, refusal
from tests.certificates import make_certificate
from tests.harness import free_port
from tests.samples import SMALL

NOBODY = f"127.0.0.1:{free_port()}"


def solve_at(url, **options):
    with Client(url, **options) as client:
        return client.solve(SMALL)


@pytest.mark.parametrize(
    ("no_proxy", "url", "is_direct"),
    [
        ("*", "http://127.0.0.1", True),
        ("fd00::/8, 127.0.0.0/8", "http://127.0.0.1", True),
        ("fd00::/8,[bad,a:b,10.0.0.0/8", "http://127.0.0.1", False),
        ("::/64", "http://[::1]:8000", True),
        ("[::1]", "http://[::1]:8000", True),
        ("[::1]:8000", "http://[::1]:8000", True),
        ("127.0.0.1:8000", "http://127.0.0.1:8001", False),
        ("localhost:443", "https://localhost", True),
        ("LOCALHOST", "http://desk.localhost", True),
        ("*.localhost", "http://desk.localhost", True),
        ("host", "http://localhost", False),
        ("https://localhost", "http://localhost", False),
    ],
)
def test_no_proxy_takes_names_and_ranges(monkeypatch, no_proxy, url, is_direct):
    monkeypatch.setenv("ALL_PROXY", f"socks5://{NOBODY}")
    monkeypatch.setenv("NO_PROXY", no_proxy)
    assert (Route(url).proxy_name is None) == is_direct


def test_what_this_address_does_not_need_is_not_read(service, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", "missing.pem")
    monkeypatch.setenv("ALL_PROXY", f"socks4://{NOBODY}")
    assert "Cannot use the proxy in ALL_PROXY" in refusal(Client, service.url).detail
    monkeypatch.setenv("NO_PROXY", "fd00::/8,127.0.0.1")
    assert solve_at(service.url).optimal
    assert "SSL_CERT_FILE=missing.pem" in refusal(Client, f"https://{NOBODY}").detail


def test_calls_go_through_an_http_or_a_socks_proxy(proxy, monkeypatch):
    monkeypatch.setenv("HTTP_PROXY", f"127.0.0.1:{proxy.server_port}")
    monkeypatch.setenv("ALL_PROXY", f"socks5://127.0.0.1:{proxy.server_port}")
    assert solve_at(f"http://{NOBODY}/desk", outage_seconds=0).optimal
    monkeypatch.delenv("HTTP_PROXY")
    proxy.RequestHandlerClass = SocksRelay
    assert solve_at(f"http://{NOBODY}/desk", outage_seconds=0).optimal


@pytest.mark.parametrize("scheme", ["http", "socks5"])
def test_a_dead_proxy_is_blamed_and_its_login_is_not_shown(service, monkeypatch, scheme):
    monkeypatch.setenv("ALL_PROXY", f"{scheme}://me:s3cret@{NOBODY}")
    detail = refusal(solve_at, service.url, outage_seconds=0).detail
    assert detail.startswith(f"Cannot reach the proxy {scheme}://{NOBODY} in ALL_PROXY")


def test_a_proxy_that_does_not_speak_socks_is_named(service, monkeypatch):
    monkeypatch.setenv("ALL_PROXY", f"socks5://127.0.0.1:{service.port}")
    assert "through the proxy socks5://" in refusal(solve_at, service.url).detail


def test_a_socks_proxy_that_stays_silent_is_given_up(monkeypatch):
    monkeypatch.setattr("blocksale.client._TIMEOUT", httpx.Timeout(0.2))
    with socket.create_server(("127.0.0.1", 0)) as silent:
        monkeypatch.setenv("ALL_PROXY", f"socks5://127.0.0.1:{silent.getsockname()[1]}")
        detail = refusal(solve_at, f"http://{NOBODY}", outage_seconds=0).detail
    assert "through the proxy socks5://" in detail
    assert "timed out" in detail


def test_a_tunnel_that_needs_a_login_is_not_tried_again(proxy, monkeypatch, caplog):
    monkeypatch.setenv("HTTPS_PROXY", f"127.0.0.1:{proxy.server_port}")
    proxy.mishaps += [(407, b"")]
    error = refusal(solve_at, f"https://{NOBODY}")
    assert (error.status, "HTTPS_PROXY" in error.detail, caplog.text) == (407, True, "")


def test_a_fault_of_tls_is_told_at_once_and_its_advice_works(
    service, proxy, tmp_path, monkeypatch, caplog
):
    certificate, key = make_certificate(tmp_path)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    proxy.socket = context.wrap_socket(proxy.socket, server_side=True)
    url = proxy.url.replace("http", "https")
    assert "SSL_CERT_FILE" in refusal(solve_at, url).detail
    assert "speaks https" in refusal(solve_at, service.url.replace("http", "https")).detail
    assert "trying again" not in caplog.text
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    assert solve_at(url).optimal
