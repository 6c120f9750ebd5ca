"""The command, what the server refuses, and cubes that are not whole."""

import http.client
import json
import re
import shutil
import signal
import sys

import numpy as np
import pytest

import sweep
from sweep import RunError
from tests.support import SWEEP, refused, started, written
from tests.view.support import RADII, RING, Page, serving, stress

JSON = {"Content-Type": "application/json"}


def fetch(port, path, headers=None, body=None):
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    try:
        connection.request("GET" if body is None else "POST", path, body, headers or {})
        response = connection.getresponse()
        return response.status, response.read(), response.headers
    finally:
        connection.close()


@pytest.fixture(scope="module")
def port(ring):
    with serving(ring) as server:
        assert server.socket.getsockname()[0] == "127.0.0.1"
        yield server.server_address[1]


def test_its_own_page_is_served_and_may_load_nothing_else(port):
    status, page, headers = fetch(port, "/")
    assert status == 200 and "default-src 'none'; script-src 'self';" in headers["Content-Security-Policy"]
    for name in re.findall(r'(?:src|href)="(?!data:)(.*?)"', page.decode()):
        assert fetch(port, f"/{name}")[0] == 200
    tunnelled = {"Host": "localhost:9000", "Origin": "http://localhost:9000"}
    assert json.loads(fetch(port, "/status", JSON | tunnelled, "{}")[1])["title"] == "Rings"


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "127.0.0.1.other.example"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Dest": "script"},
    ],
)
def test_other_hosts_and_origins_are_refused(port, headers):
    assert fetch(port, "/", headers)[0] == fetch(port, "/status", JSON | headers, "{}")[0] == 403


def test_no_other_file_is_served(port, ring):
    for path in ("/../server.py", "/%2e%2e/server.py", "/static/page.js", "/zarr.json", str(ring / "zarr.json")):
        assert fetch(port, path)[0] == 404
    assert fetch(port, "/answer", JSON, "{}")[0] == 404


def test_a_bad_request_gets_words_and_the_server_goes_on(port):
    assert fetch(port, "/status", {"Content-Type": "text/plain"}, "{}")[0] == 400
    assert fetch(port, "/status", JSON, "{")[0] == 400
    status, words, _ = fetch(port, "/chart", JSON, json.dumps({"table": {"x": "radios", "y": "stress"}}))
    assert status == 400 and b"did you mean 'radius'" in words
    assert fetch(port, "/status", JSON, "{}")[0] == 200


def test_what_stops_it_from_starting_is_named(port, ring, here, monkeypatch):
    assert f"port {port} is in use" in refused("view", ring, "--port", port)
    assert "65535" in refused("view", ring, "--port", 70000)
    assert "there is no cube at nowhere.zarr" in refused("view", "nowhere.zarr")
    shutil.copytree(ring, "ring.zarr")
    written("ring.zarr/zarr.json", "{")
    assert "damaged" in refused("view", "ring.zarr", code=1)
    monkeypatch.setitem(sys.modules, "plotly", None)
    assert "pip install plotly" in refused("view", ring)


@pytest.mark.slow
def test_the_command_serves_until_it_is_stopped(ring):
    with started([*SWEEP, "view", ring, "--no-browser"]) as process:
        port = int(re.search(r"http://127\.0\.0\.1:(\d+)/", process.stdout.readline())[1])
        assert json.loads(fetch(port, "/chart", JSON, '{"size": [800, 500]}')[1])["drawing"]["panels"]
        process.send_signal(signal.SIGTERM)
        assert process.communicate(timeout=60)[0] == "Stopped.\n"


def test_a_damaged_cube_says_so_and_shows_no_wrong_number(ring, here):
    shutil.copytree(ring, "ring.zarr")
    first, *_, last = sorted(path for path in (here / "ring.zarr/stress/c").rglob("*") if path.is_file())
    first.unlink()
    page = Page("ring.zarr").change("at:speed", 0)
    assert "damaged" in page.ask("status")["notice"] and "undefined" in page.answer["drawing"]["omitted"]
    assert np.isnan(page.curves()[0][1, 0])
    np.testing.assert_allclose(page.change("at:speed", 4).curves()[1][1], stress(RADII, 5000, 4400))
    last.write_bytes(last.read_bytes()[::-1])
    with pytest.raises(RunError, match="fails its checksum"):
        Page("ring.zarr").change("at:speed", 8)
    refused("info", "ring.zarr", "--verify", code=1)
    sweep.run(written("ring.toml", RING))
    assert not page.ask("status")["notice"] and not page.change().answer["drawing"]["omitted"]


def test_a_cube_of_one_design_has_a_table_and_no_chart(here):
    sweep.run(sweep.Study(None, {"a": 3}, formulas={"y": "10 * a"}), "one.zarr")
    page = Page("one.zarr")
    assert page.answer["drawing"] is None and page.designs()["cells"] == [["30"]]
