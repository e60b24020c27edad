import pytest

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


def test_the_options_that_are_taken_work(lab):
    query = (
        "protocol=3&client_name=desk&max_connections=9&socket_timeout=3&socket_connect_timeout=3"
        "&socket_keepalive=true&socket_read_size=4096&health_check_interval=9&retry_on_timeout=true"
    )
    gateway = lab.gateway({"BLOCKSALE_REDIS_URL": f"{lab.valkey().url}?{query}"})
    job_id = gateway.submit(SMALL)
    assert gateway.client.post(f"/v1/jobs/{job_id}/cancel").json()["status"] == "cancelled"
    assert gateway.client.get("/v1/jobs").json()["jobs"][0]["id"] == job_id
