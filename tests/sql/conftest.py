import pytest

from tests.sql.given import Rules


@pytest.fixture(scope="session")
def empty_rules():
    return Rules()


@pytest.fixture
def rules(empty_rules):
    with empty_rules.undoing():
        yield empty_rules
