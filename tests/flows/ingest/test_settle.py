import threading
import time

from flows.common.workspace import Workspace
from flows.ingest.collecting.discover import feed_files
from flows.ingest.collecting.settle import unsettled_files
from flows.settings.operations import RunSettings
from tests.processes import needs_proc
from tests.workspaces import QUICK_SETTINGS, random_prices


def test_a_growing_file_is_waited_for(folder):
    path = folder.write("prices/a.csv", "")

    def grow():
        for _ in range(20):
            with path.open("a") as stream:
                stream.write("x")
            time.sleep(0.02)

    path.touch()
    threading.Thread(target=grow).start()
    assert unsettled_files(feed_files(Workspace(folder.root)), RunSettings(settle_wait_seconds=60)) == []
    assert path.stat().st_size == 20


@needs_proc
def test_a_file_whose_writer_has_paused_is_left_for_the_next_run(folder):
    folder.configure(QUICK_SETTINGS + "runs = { settle_seconds = 0.05, settle_wait_seconds = 0 }")
    folder.write("prices/a.csv", random_prices("A", n_days=5))
    folder.write("prices/c.csv.crdownload", "bank_id,date,close\nC,2019-01-01,1")
    with folder.write("prices/b.csv", "bank_id,date,close\nB,2019-01-01,1").open("a") as writer:
        assert folder.only("dim_bank", "data_quality", models=[]).run().rows(
            "select bank_id from dim_bank"
        ) == [("A",)]
        assert folder.rows("select file from data_quality where check_name = 'still_being_written'") == [
            ("feeds/prices/b.csv",),
            ("feeds/prices/c.csv.crdownload",),
        ]
        writer.write("23\n")
    assert folder.screen().stored("select close from screened.prices where bank_id = 'B'") == [(123,)]
