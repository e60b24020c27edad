"""The operator's manual, so that tests run the very lines that it gives."""

import re
from pathlib import Path

import httpx

from tests.harness import Lab, Service, eventually, free_port, installed

_TEXT = (Path(__file__).parents[1] / "docs/operations.md").read_text("utf-8")
_TEMPORARY = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")


def snippet(language: str) -> str:
    (text,) = re.findall(rf"^```{language}\n(.*?)^```", _TEXT, re.MULTILINE | re.DOTALL)
    return text


def start_nginx(lab: Lab, service: Service) -> str:
    """A real nginx with the manual's block. Gives the service's URL behind it."""
    nginx = installed("nginx")
    port = free_port()
    block = snippet("nginx").replace("http://127.0.0.1:8000", service.url)
    folders = "".join(f"{name}_temp_path nginx-{name}; " for name in _TEMPORARY)
    (lab.folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; events {}\n"
        f"http {{ access_log off; {folders}\nserver {{ listen 127.0.0.1:{port};\n{block}}} }}"
    )
    lab.run([nginx, "-p", str(lab.folder), "-c", "nginx.conf", "-e", "stderr"])
    url = f"http://127.0.0.1:{port}/desk"
    eventually(lambda: httpx.get(f"{url}/healthz", trust_env=False).is_success)
    return url
