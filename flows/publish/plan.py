"""How the next publication comes from the last: built whole, patched, or merged by a backfill."""

from dataclasses import dataclass
from datetime import date

from flows.common.declarations import Declarations
from flows.common.graph import sql_graph
from flows.common.marts import Mart
from flows.common.sql import identifier
from flows.publish.previous import Previous
from flows.publish.staleness import AFTER_ALL_DATA

DIMENSIONS = ("dim_bank", "dim_period")
# These hold what is recorded while a run publishes, so they are built again once that is done.
RECORDS_OF_THE_RUN = ("data_quality", "fact_reviews", "revisions", "runs")


@dataclass(frozen=True)
class PublicationPlan:
    previous: Previous | None = None
    patch_from: date | None = None
    """The day from which patched marts are rebuilt: `date.max` if nothing is new, None to build all."""
    is_backfill: bool = False
    study_tables: frozenset[str] = frozenset()
    """Results of the whole-sample studies. Their marts are replaced whole or not at all."""
    has_stale_studies: bool = False
    """A backfill skipped them, because some of their sample is out of date."""

    @property
    def is_patch(self) -> bool:
        """The new file starts as a copy of the previous one."""
        return self.patch_from is not None

    def patches(self, mart: Mart) -> bool:
        return self.is_patch and mart.patched_by is not None

    def keeps(self, mart: Mart) -> bool:
        """Whether the mart is sure to be as it was."""
        if self.patch_from is None or mart.name in RECORDS_OF_THE_RUN:
            return False
        return self.patch_from >= (AFTER_ALL_DATA if mart.patched_by else date.max)

    def changed_rows(self, mart: Mart) -> str:
        """A condition for the rows that are built anew."""
        return f"{mart.patched_by} >= date '{self.patch_from}'" if self.patches(mart) else "true"

    def merged(self, mart: Mart, declarations: Declarations) -> str:
        """A mart's SELECT, with the rows that a backfill must leave alone taken from the last publication."""
        select = mart.select
        if not self.is_backfill or not (is_new := self._takes_new_row(mart)):
            return select
        if self.previous is None or mart.name not in self.previous.columns:
            return f"select * from (\n{select}\n) where {is_new}"
        # The figures of an earlier formula must not stand under the comment of the new one.
        redefined = declarations.redefined_ratios(mart.name, self.previous.columns[mart.name])
        rest = f" exclude ({', '.join(map(identifier, redefined))})" if redefined else ""
        old = f"(select *{rest} from previous.mart.{mart.name})"
        key = ", ".join(map(identifier, mart.key))
        kept = f"anti join fresh using ({key})" if mart.name in DIMENSIONS else f"where not ({is_new})"
        return f"with fresh as (\n{select}\n) from fresh where {is_new} union all by name from {old} {kept}"

    def _takes_new_row(self, mart: Mart) -> str | None:
        if mart.name in DIMENSIONS:
            return "true"
        if not self.study_tables.isdisjoint(sql_graph().stored_inputs(mart.table)):
            return "false" if self.has_stale_studies else None
        if mart.date_column is None or mart.name in RECORDS_OF_THE_RUN:
            return None
        in_range = f"{mart.date_column} between $scope_start and $scope_end"
        if "bank_id" not in mart.key:
            return in_range
        return f"{in_range} and coalesce(list_contains($scope_banks::varchar[], bank_id), true)"
