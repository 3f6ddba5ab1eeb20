import gzip
import json
import logging
import time

import pytest

from flows.common.workspace import Workspace
from flows.errors import InputError, TransientError
from flows.ingest.collecting.fetch import fetch_downloads
from flows.settings.operations import DownloadSettings
from tests.workspaces import random_prices

BODY = random_prices(n_days=5).to_csv(index=False).encode()


@pytest.fixture
def fetch(tmp_path, monkeypatch):
    monkeypatch.setenv("KEY", "hunter2")

    def saved_files(server, **settings):
        url = f"{server.url}/a.csv?key=${{KEY}}"
        download = DownloadSettings(feed="prices", file="a.csv", url=url, retry_seconds=0, **settings)
        fetch_downloads(Workspace(tmp_path), [download])
        return {path.name: path.read_bytes() for path in tmp_path.glob("feeds/prices/*")}

    return saved_files


def cut_short(request):
    request.reply(200, BODY[:30], **{"Content-Length": len(BODY)})


def drip(request):
    request.reply(200, b"", **{"Content-Length": 10_000})
    for _ in range(10_000):
        request.wfile.write(b"x")
        time.sleep(0.01)


def test_transient_faults_are_retried(fetch, start_server):
    server = start_server(503, cut_short, BODY)
    assert fetch(server) == {"a.csv": BODY}
    assert [request.path for request in server.requests] == ["/a.csv?key=hunter2"] * 3


@pytest.mark.parametrize(
    ("answer", "settings", "kind", "words", "n_requests"),
    [
        (404, {}, InputError, "404 Not Found", 1),
        (500, {"retries": 3}, TransientError, "after 4 attempts", 4),
        (cut_short, {}, TransientError, "broken", 3),
        (drip, {"timeout_seconds": 0.2, "retries": 0}, TransientError, "took over 0.2 seconds", 1),
        (b"x" * 2000, {"max_megabytes": 0.001}, InputError, "larger than 0.001 MB", 1),
        (
            lambda request: request.reply(200, gzip.compress(b"x" * 10**7), **{"Content-Encoding": "gzip"}),
            {"max_megabytes": 1},
            InputError,
            "larger than 1 MB",
            1,
        ),
        (lambda request: request.reply(302, b"", Location="/a.csv"), {}, InputError, "redirected", 6),
    ],
    ids=["missing", "down", "cut short", "slow", "large", "large unpacked", "loop"],
)
def test_a_failed_download_keeps_the_last_copy(
    fetch, start_server, tmp_path, caplog, answer, settings, kind, words, n_requests
):
    fetch(start_server(BODY))
    server = start_server(*[answer] * 10)
    with caplog.at_level(logging.DEBUG), pytest.raises(kind, match=f"feeds/prices/a.csv.*{words}") as failure:
        fetch(server, **settings)
    assert len(server.requests) == n_requests
    assert "hunter2" not in str(failure.value) + caplog.text
    assert [path.read_bytes() for path in (tmp_path / "feeds/prices").iterdir()] == [BODY]


def test_headers_do_not_follow_a_redirect_to_another_server(fetch, start_server):
    other = start_server(BODY)
    first = start_server(lambda request: request.reply(302, b"", Location=other.url))
    assert fetch(first, headers={"X-Key": "${KEY}"}) == {"a.csv": BODY}
    assert [server.requests[0].headers["X-Key"] for server in (first, other)] == ["hunter2", None]


def test_an_unset_variable_is_named(fetch, start_server, monkeypatch):
    monkeypatch.delenv("KEY")
    with pytest.raises(InputError, match="variable KEY, which is not set"):
        fetch(start_server())


@pytest.mark.slow
def test_a_run_loads_a_download_and_may_go_on_without_it(folder, start_server, monkeypatch):
    monkeypatch.setenv("KEY", "hunter2")
    server = start_server(BODY, 404)
    folder.configure(
        f'[[downloads]]\nfeed = "prices"\nfile = "a.csv"\nurl = "{server.url}/${{KEY}}"\nrequired = false'
    )
    assert folder.run().rows("select file, n_accepted from loads") == [("feeds/prices/a.csv", 5)]
    assert "404" in folder.run().value("select detail from data_quality where check_name = 'download_failed'")
    assert not [path for path in folder.root.rglob("*") if path.is_file() and b"hunter2" in path.read_bytes()]


def fdic_page(numbers, **parameters):
    reply = {"meta": {"total": 5, "parameters": parameters}, "data": [{"data": {"ID": n}} for n in numbers]}
    return json.dumps(reply).encode()


def test_a_download_follows_its_pages(fetch, start_server):
    server = start_server(fdic_page([1, 2]), fdic_page([3, 4]), fdic_page([5]))
    assert json.loads(fetch(server)["a.csv"]) == json.loads(fdic_page([1, 2, 3, 4, 5]))
    assert server.requests[-1].path == "/a.csv?key=hunter2&offset=4&limit=10000"


def test_a_download_that_was_limited_on_purpose_is_one_request(fetch, start_server):
    server = start_server(page := fdic_page([1, 2], limit="2"))
    assert (fetch(server), len(server.requests)) == ({"a.csv": page}, 1)


def test_pages_that_do_not_continue_are_not_saved(fetch, start_server, tmp_path):
    with pytest.raises(TransientError, match="2 of the 5 records"):
        fetch(start_server(fdic_page([1, 2]), fdic_page([1, 2])))
    assert not list(tmp_path.glob("feeds/prices/*"))
