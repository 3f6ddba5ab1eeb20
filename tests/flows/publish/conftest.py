import os
import uuid

import psycopg
import pytest


@pytest.fixture
def url(missing_service):
    return os.environ.get("BANKRISK_TEST_POSTGRES_URL") or missing_service(
        "there is no PostgreSQL server: BANKRISK_TEST_POSTGRES_URL is not set"
    )


@pytest.fixture
def server(url, monkeypatch):
    """A connection whose search path is a new schema. `${DATABASE}` names its server."""
    schema = f"test_{uuid.uuid4().hex}"
    monkeypatch.setenv("DATABASE", url)
    with psycopg.connect(url, autocommit=True, options=f"-c search_path={schema}") as connection:
        connection.schema = schema
        yield connection
        connection.execute(f"drop schema if exists {schema} cascade; drop role if exists {schema}")
