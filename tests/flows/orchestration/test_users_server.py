"""A PREFECT_API_URL of the user's own. The test of `serve` has one that answers, to save starting another."""

import pytest

from tests.processes import bankrisk, free_port
from tests.workspaces import QUICK_SETTINGS


@pytest.mark.slow
def test_a_server_that_does_not_answer_is_explained_and_told_once(folder, start_server):
    hook = start_server()
    folder.configure(f'{QUICK_SETTINGS}\nwebhook.url = "{hook.url}"')
    run = bankrisk("run", folder.root, PREFECT_API_URL=f"http://me:hunter2@127.0.0.1:{free_port()}/api")
    assert run.returncode == 1
    assert run.stderr.startswith("Error: The Prefect server at PREFECT_API_URL does not answer")
    assert "hunter2" not in run.stderr
    assert [post["event"] for post in hook.posts] == ["run_failed"]
    assert not (folder.root / ".bankrisk/prefect").exists()
