"""The API behind a real nginx, with the manual's block."""

import httpx
import pytest

from app.replies import LONGEST_SECONDS
from tests.harness import Lab, blocksale_after
from tests.manual import start_nginx
from tests.samples import SMALL


@pytest.fixture(scope="module")
def stack():
    """There is no worker, so every wait runs out; and sooner than it really does."""
    with Lab() as lab:
        hasty = blocksale_after("import app.replies; app.replies.LONGEST_SECONDS = 0.5")
        gateway = lab.gateway(command=hasty)
        with httpx.Client(
            base_url=start_nginx(lab, gateway), timeout=30, trust_env=False
        ) as client:
            yield gateway, client


def test_a_submit_gets_its_id_before_nginx_gives_up_and_location_has_the_prefix(stack):
    _, client = stack
    assert LONGEST_SECONDS <= 55
    reply = client.post("/v1/jobs?wait=60", json=SMALL)
    assert reply.status_code == 202
    assert reply.headers["location"] == f"/desk/v1/jobs/{reply.json()['id']}"
    polled = client.get(reply.url.join(reply.headers["location"]), params={"wait": 60})
    assert (polled.json()["status"], polled.headers["cache-control"]) == ("queued", "no-store")


@pytest.mark.parametrize("path", ["/v1/jobs?limit=1", "/docs?"])
def test_a_trailing_slash_is_redirected_under_the_same_prefix_scheme_and_host(stack, path):
    reply = stack[1].get(path.replace("?", "/?"))
    assert (reply.status_code, reply.headers["location"]) == (307, f"/desk{path}".rstrip("?"))


def test_a_body_over_nginxs_own_default_gets_through(stack):
    assert stack[1].post("/v1/jobs", content=b" " * (2 << 20)).json()["status"] == 400


@pytest.mark.parametrize("prefix", ["//other.example", "/\\other.example", "https://x", "/a b"])
def test_a_prefix_that_is_no_plain_path_is_ignored(stack, prefix):
    reply = stack[0].client.get("/v1/jobs/", headers={"X-Forwarded-Prefix": prefix})
    assert reply.headers["location"] == "/v1/jobs"
