"""Every request here goes to the server that the test has started."""

import http.client
import os
import signal
import subprocess
from urllib.parse import urlsplit

import pytest
from editor_page import serving

from support import COMMAND, write


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with serving(write(tmp_path_factory.mktemp("lab"), "a.csv", "Sample,LL,PL\nS,40,20")) as served:
        yield urlsplit(served)


def status(address, path, **headers):
    connection = http.client.HTTPConnection(address.netloc)
    connection.request("POST", path, "{}", {"Content-Type": "application/json", **headers})
    try:
        return connection.getresponse().status
    finally:
        connection.close()


def test_it_answers_its_own_page_alone(address):
    path = f"{address.path}layouts"
    assert status(address, path) == status(address, path, Origin=f"http://{address.netloc}") == 200
    assert status(address, "/layouts") == status(address, "/wrong/layouts") == 403
    assert status(address, path, Host="elsewhere.invalid") == 403
    assert status(address, path, Origin="http://elsewhere.invalid") == status(address, path, Origin="null") == 403
    assert status(address, f"{address.path}a.csv") == 404


@pytest.mark.skipif(os.name == "nt", reason="a test cannot press Ctrl-C for one process on Windows")
def test_ctrl_c_ends_it_quietly(tmp_path):
    arguments = [*COMMAND, "inspect", str(write(tmp_path, "a.csv", "Sample,LL,PL\nS,40,20")), "--open"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(arguments, env=os.environ | {"BROWSER": "true"}, **pipes) as process:
        served = urlsplit(process.stdout.readline().strip())
        assert status(served, f"{served.path}layouts") == 200
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode == 0
    assert [path.name for path in tmp_path.iterdir()] == ["a.csv"]
