"""Settings for running unattended."""

from typing import Annotated, Literal

from pydantic import Field

from flows.common.feeds import FEEDS
from flows.common.marts import marts
from flows.settings.destinations import Address, Headers, HttpAddress
from flows.settings.section import Distinct, Section, one_of

MartName = Annotated[str, one_of([mart.name for mart in marts()])]
DOWNLOADS_EXAMPLE = """\
# Files to fetch before each run. Repeat the block for each one.
# [[downloads]]
# feed = "rates"
# file = "policy_rate.csv"
# url = "https://data.example.org/rates.csv?key=${RATES_KEY}"
"""


class RunSettings(Section):
    """Memory, waiting, retrying and secrecy."""

    sql_memory_gigabytes: float = Field(default=2, ge=0.25)
    """Memory for SQL. Beyond it, DuckDB works on disk. The whole run takes up to 2 GB more."""
    lock_wait_seconds: float = Field(default=10, ge=0)
    """How long a run waits for another on the same workspace, before it says who holds the lock."""
    settle_seconds: float = Field(default=1, ge=0, le=3600)
    """A file is loaded once it has not changed for this long and no program has it open for writing."""
    settle_wait_seconds: float = Field(default=10, ge=0)
    """How long a run waits for that. A file that is still being written is left for the next run."""
    retries: int = Field(default=2, ge=0, le=100)
    """Further attempts that a scheduled run makes after a transient fault."""
    retry_seconds: float = Field(default=60, ge=0)
    """The pause before each."""
    private_files: bool = True
    """Close the warehouse, the history, exports and archives to the machine's other accounts."""
    details_in_prefect: bool = False
    """Let Prefect store the whole summary and the words of errors, which name banks and give figures."""


class HttpSettings(Section):
    headers: Headers = Field(default={}, examples=[{"Authorization": "Bearer ${TOKEN}"}])
    """HTTP headers to send."""
    timeout_seconds: float = Field(default=60, gt=0)
    """Time allowed for one attempt."""
    retries: int = Field(default=2, ge=0, le=10)
    """Further attempts after a time-out, a broken connection or a server's error."""
    retry_seconds: float = Field(default=1, ge=0, le=600)
    """The pause before the first of them. It doubles each time."""
    max_retry_after_seconds: float = Field(default=120, ge=0, le=86_400)
    """The longest pause that a busy server may ask for with Retry-After. 0 ignores what it asks."""


class DownloadSettings(HttpSettings):
    """A file to fetch before each run."""

    feed: Annotated[str, one_of(FEEDS)]
    """The feed that it belongs to."""
    url: HttpAddress
    """Where it is."""
    file: str = Field(pattern=r"^\w[\w .()+,-]*$", max_length=200)
    """Its name in the feed's folder, with the ending of its format."""
    max_megabytes: float = Field(default=500, gt=0)
    """A larger download is refused."""
    required: bool = True
    """If false, a failed download is a finding, and the run goes on with the last copy."""


class WebhookSettings(HttpSettings):
    """Where changes of alert level and failed runs are posted, as JSON."""

    url: HttpAddress | None = Field(default=None, examples=["${BANKRISK_WEBHOOK_URL}"])
    """Nothing is sent without it."""
    format: Literal["json", "google_chat", "teams"] = "json"
    """`json` has a `text` for Slack and its like, and fields for programs. The others are cards."""
    stale_after_days: int = Field(default=0, ge=0)
    """Also tell it when nothing in the feeds has become public for this many days. 0 turns that off."""


class DaskSettings(Section):
    """Computing the models on a cluster. It needs bankrisk[dask]."""

    address: Address | None = Field(default=None, examples=["tcp://scheduler.example.org:8786"])
    """The Dask scheduler. Without it, the models run on this machine."""
    timeout_seconds: float = Field(default=30, gt=0)
    """How long to wait for the scheduler, and whenever it has no worker. A job may take any time."""


class ParquetSettings(Section):
    """The Parquet files in published/parquet. marts.duckdb always has every mart."""

    marts: Annotated[list[MartName], Distinct] | None = Field(
        default=None, examples=[["bank_period", "dim_bank", "dim_period", "fact_alerts"]]
    )
    """The marts to write. If unset, all. A file is rewritten whole, so fewer make a quicker run."""


class PostgresSettings(Section):
    """Publishing the marts to PostgreSQL too. It needs bankrisk[postgres]."""

    url: Address | None = Field(default=None, examples=["${BANKRISK_POSTGRES_URL}"])
    """A connection URL, such as postgresql://user:password@host/database."""
    schema_name: str = Field(default="mart", min_length=1, max_length=63)
    """The schema that holds the marts. Give each workspace its own."""
    timeout_seconds: int = Field(default=30, ge=1)
    """How long to wait for the connection, and for a lock."""
    required: bool = True
    """If false, a failure to publish there is a warning, and the run still publishes its own files."""
