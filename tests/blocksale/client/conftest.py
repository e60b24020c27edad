import os
from contextlib import closing

import pytest

from tests.blocksale.client.proxies import Proxy


@pytest.fixture(autouse=True)
def no_proxies_but_the_tests(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)


@pytest.fixture
def proxy(service):
    with closing(Proxy(service)) as proxy:
        yield proxy
