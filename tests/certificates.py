"""A self-signed certificate for servers on loopback."""

import subprocess
from pathlib import Path

from tests.harness import installed


def make_certificate(folder: Path) -> tuple[Path, Path]:
    """The certificate, which is its own issuer, and its key."""
    certificate, key = folder / "certificate.pem", folder / "key.pem"
    command = [
        *(installed("openssl"), "req", "-x509", "-nodes", "-days", "1", "-subj", "/CN=test"),
        *("-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1"),
        *("-addext", "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key),
    ]
    subprocess.run(command, check=True, capture_output=True)
    return certificate, key
