"""A workspace's path is only a path, whatever DuckDB could read into it."""

import pytest

from tests.workspaces import QUICK_SETTINGS, Folder, random_prices


@pytest.mark.slow
def test_a_backfill_keeps_its_own_rows_under_a_name_that_looks_like_a_partition_or_a_pattern(tmp_path):
    # As a pattern, the first name would match the second.
    folder, decoy = (Folder(tmp_path / "country=PK" / f"it's $x {name}") for name in ("[ab]*?", "a1"))
    for workspace, bank in ((decoy, "DECOY"), (folder, "A")):
        workspace.configure(QUICK_SETTINGS).write("banks/banks.csv", f"bank_id,country\n{bank},KE\n")
        workspace.write("prices/a.csv", random_prices(bank, n_days=70))
        workspace.run()

    query = "select bank_id, country, count(*) from bank_period group by all"
    before = folder.rows(query)
    assert folder.backfill("2019-02-01", "2019-02-28").rows(query) == before == [("A", "KE", 7)]
    assert sorted(folder.root.parent.iterdir()) == [folder.root, decoy.root]
