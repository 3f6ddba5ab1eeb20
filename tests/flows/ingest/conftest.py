import pytest

from flows.errors import InputError
from tests.flows.ingest.reading import read_path


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as a file. `source` is the body of a [[sources]] entry for it."""

    def read_content(content, feed="prices", *, name="HBL.csv", source="", toml="", banks=()):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_path(path, feed, toml + (f'\n[[sources]]\nfile = "*"\n{source}' if source else ""), banks)

    return read_content


@pytest.fixture
def refusal(read):
    """The message with which a file is refused."""

    def message(*arguments, **options):
        with pytest.raises(InputError) as error:
            read(*arguments, **options)
        return str(error.value)

    return message
