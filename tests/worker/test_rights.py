"""A Redis user's rights are checked at the start, and those of the manual are enough."""

import re

import pytest

from tests.harness import START_SECONDS, eventually
from tests.manual import snippet
from tests.samples import SMALL, long_job
from worker.jobs.rights import ACL_RULES, COMMANDS
from worker.jobs.script import READING_SCRIPT, SCRIPT


@pytest.fixture
def valkey(lab):
    valkey = lab.valkey()
    valkey.client.execute_command(*snippet("text").split())
    valkey.env_of_user = {
        "BLOCKSALE_REDIS_URL": valkey.url.replace("//", "//blocksale:PASSWORD@"),
        "BLOCKSALE_WORKERS": "1",
    }
    return valkey


def withdraw(valkey, rule: str) -> None:
    valkey.client.execute_command("ACL", "SETUSER", "blocksale", rule)


def test_every_command_of_the_script_is_checked_and_the_advice_is_the_manuals():
    sent = set(re.findall(r"call\('(\w+)'", SCRIPT + READING_SCRIPT))
    assert {"HSET", "INFO"} <= sent <= {each.split()[0] for each in COMMANDS}
    assert ACL_RULES in snippet("text")


def test_the_manuals_rules_are_enough_and_jobs_end_whole_if_the_channel_is_withdrawn(lab, valkey):
    worker, gateway = lab.worker(valkey.env_of_user), lab.gateway(valkey.env_of_user)
    gateway.wait_until_ready()
    assert gateway.solve(SMALL)["status"] == "succeeded"
    gateway.client.delete(f"/v1/jobs/{gateway.submit(long_job())}").raise_for_status()
    assert valkey.client.acl_log() == []
    assert "may not" not in gateway.output + worker.output

    withdraw(valkey, "resetchannels")
    job_id = gateway.submit(long_job())
    assert gateway.client.delete(f"/v1/jobs/{job_id}").status_code == 204
    assert not valkey.client.exists(f"blocksale:job:{job_id}")


@pytest.mark.parametrize(
    ("start", "rule", "named"),
    [
        ("serve", "resetchannels", "run PUBLISH, SUBSCRIBE on"),
        ("worker", "-brpop", "run BRPOP on"),
        ("worker", "-@scripting", "'evalsha'"),
    ],
)
def test_a_missing_right_stops_the_start_and_is_named(lab, valkey, start, rule, named):
    withdraw(valkey, rule)
    program = getattr(lab, start)(valkey.env_of_user)
    assert program.process.wait(START_SECONDS) == 1
    assert named in program.output
    assert ACL_RULES in program.output


def test_a_user_without_info_is_warned_also_if_the_server_comes_later(lab, valkey):
    withdraw(valkey, "-info")
    withdraw(valkey, "off")
    gateway = lab.gateway(valkey.env_of_user)
    withdraw(valkey, "on")
    (warning,) = eventually(lambda: gateway.events("The Redis user may not run INFO"))
    assert "BLOCKSALE_MAX_STORE_MB" in warning["event"]
    assert gateway.job(gateway.submit(SMALL))["status"] == "queued"
