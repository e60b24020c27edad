import pytest

from tests.certificates import make_certificate
from tests.harness import free_port, installed
from tests.samples import SMALL
from worker.redis_url import check_redis_url


@pytest.mark.parametrize(
    ("url", "advice"),
    [
        ("redis://localhost?ssl=true", "rediss://"),
        ("rediss://localhost?ssl=true", "leave out ssl="),
        ("redis://localhost?ssl_ca_certs=/ca.pem", "rediss://"),
        ("redis://localhost?decode_responses=True", "remove decode_responses"),
        ("redis://localhost?encoding=utf-16", "remove the unknown option"),
        ("redis://:?s3cret=x@localhost", "remove the unknown option"),
        ("redis://localhost?protocol=7", "wrong value"),
        ("rediss://localhost?ssl_cert_reqs=s3cret", "wrong value"),
        ("rediss://localhost?ssl_ca_cert=/ca.pem", "misspelt"),
        ("redis://localhost?max_connections=1", "raise max_connections"),
        ("redis://localhost?socket_timeout=0", "socket_timeout must be over 0"),
        ("redis://localhost?socket_connect_timeout=inf", "socket_connect_timeout must be"),
        ("rediss://localhost?ssl_ca_certs=missing.pem", "ssl_ca_certs names nothing"),
        ("redis://:s3cret/@localhost", "write it as"),
    ],
)
def test_a_url_that_would_fail_later_is_refused_and_not_quoted(url, advice):
    with pytest.raises(ValueError, match=advice) as raised:
        check_redis_url(url)
    assert "s3cret" not in str(raised.value)


@pytest.mark.parametrize(
    "url", ["unix:///run/redis.sock?db=2", "rediss://u:p@localhost/1?ssl_cert_reqs=none"]
)
def test_a_usual_url_is_taken(url):
    check_redis_url(url)


def test_the_options_that_are_taken_work_with_a_relative_certificate_too(lab):
    certificate, key = make_certificate(lab.folder)
    port = free_port()
    tls = ["--tls-port", str(port), "--tls-auth-clients", "no", "--tls-cert-file", str(certificate)]
    server = [installed("redis-server"), "--bind", "127.0.0.1", "--port", "0", "--save", ""]
    lab.run([*server, *tls, "--tls-key-file", str(key)])  # the copy from pip has no TLS
    query = (
        "protocol=3&client_name=desk&max_connections=2&socket_timeout=1&socket_connect_timeout=3"
        "&socket_keepalive=true&socket_read_size=4096&health_check_interval=9&retry_on_timeout=true"
        f"&ssl_ca_certs={certificate.name}"
    )
    env = {"BLOCKSALE_REDIS_URL": f"rediss://127.0.0.1:{port}?{query}", "BLOCKSALE_WORKERS": "1"}
    lab.worker(env)
    gateway = lab.gateway(env)
    gateway.wait_until_ready()
    job = gateway.solve(SMALL)
    assert job["status"] == "succeeded"
    assert gateway.client.get("/v1/jobs").json()["jobs"][0]["id"] == job["id"]
