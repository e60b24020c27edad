"""Compose passes every setting on, to the service that reads it."""

from pathlib import Path

import yaml

from worker.settings import Settings

SERVICES = yaml.safe_load((Path(__file__).parents[1] / "docker-compose.yml").read_text())[
    "services"
]


def passed_to(service):
    return {
        name.removeprefix("BLOCKSALE_").lower()
        for name, value in SERVICES[service]["environment"].items()
        if value is None or value.startswith(f"${{{name}:")
    }


def test_every_setting_is_passed_on():
    assert passed_to("worker") == {"redis_url", "workers", "solver_memory_mb"}
    assert passed_to("gateway") == Settings.model_fields.keys() - {"workers", "solver_memory_mb"}
