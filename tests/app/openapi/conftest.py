import pytest


@pytest.fixture(scope="session")
def schema(service):
    return service.client.get("/openapi.json").json()
