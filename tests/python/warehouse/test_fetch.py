"""`mortalis fetch` against a mock of each publisher, served on the loopback address."""

import email.utils
import io
import threading
import time
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs

import pytest
import requests

from mortalis.cli import main
from mortalis.fetch import download

PASSWORD = "s3cret & more"
TABLE = b"Norway, Deaths (period 1x1)\n\n  Year  Age  Female  Male  Total\n  2000  0  1  2  3\n"
LOGIN = b'<form><input name="__RequestVerificationToken" type="hidden" value="t0k"></form>'


def archive():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as file:
        file.writestr(zipfile.ZipInfo("pop"), "Country,Year\n" * 500)
    return buffer.getvalue()


class Publisher(BaseHTTPRequestHandler):
    def send(self, status, body=b"", length=None, **headers):
        self.send_response(status)
        for name, value in {"Content-Length": length or len(body), **headers}.items():
            self.send_header(name.replace("_", "-"), value)
        self.end_headers()
        self.wfile.write(body)

    def do_GET(self):
        self.server.requests.append(self.path)
        fault = self.server.faults.pop() if self.server.faults else None
        if fault == "busy":
            self.send(503)
        elif isinstance(fault, dict):
            self.send(429, **fault)
        elif fault == "cut":
            self.send(200, archive()[:100], length=len(archive()))
        elif fault == "page":
            self.send(200, b"<html>We have moved</html>")
        elif self.path.endswith(".zip"):
            self.send(200, archive())
        elif self.path == "/Account/Login":
            self.send(200, LOGIN)
        elif self.headers["Cookie"] != "Authorization=yes":
            self.send(302, Location="/Account/Login")
        else:
            self.send(*((200, TABLE) if "/hmd.v6/NOR/STATS/" in self.path else (404,)))

    def do_POST(self):
        form = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
        if form["Password"] == [PASSWORD] and form["__RequestVerificationToken"] == ["t0k"]:
            self.send(302, Location="/Home/Index", Set_Cookie="Authorization=yes; Path=/")
        else:
            self.send(200, LOGIN)

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def server(monkeypatch, tmp_path):
    with ThreadingHTTPServer(("127.0.0.1", 0), Publisher) as mock:
        mock.requests, mock.faults = [], []
        threading.Thread(target=mock.serve_forever, args=(0.01,), daemon=True).start()
        for name in ("MORTALIS_WHO_URL", "MORTALIS_HMD_URL"):
            monkeypatch.setenv(name, f"http://127.0.0.1:{mock.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("HMD_USERNAME", "analyst@example.org")
        monkeypatch.setenv("HMD_PASSWORD", PASSWORD)
        monkeypatch.setattr(download, "PAUSES", (0, 0))
        monkeypatch.chdir(tmp_path)
        yield mock
        mock.shutdown()


def saved(folder):
    return {path.name: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_who_files_come_once_with_their_population_and_terms(server, tmp_path, capsys):
    assert main(["fetch", "who", "part6"]) == main(["fetch", "who", "part6"]) == 0
    assert server.requests == ["/morticd10_part6.zip", "/mort_pop.zip"]
    assert saved(tmp_path) == {"morticd10_part6.zip": archive(), "mort_pop.zip": archive()}
    assert "non-commercial" in capsys.readouterr().out
    assert main(["fetch", "who", "part6", "--refresh"]) == 0
    assert len(server.requests) == 4


def test_a_busy_server_and_a_cut_download_are_retried(server, tmp_path):
    server.faults = ["busy", "cut"]
    assert main(["fetch", "who", "icd7"]) == 0
    assert saved(tmp_path)["morticd07.zip"] == archive()


@pytest.mark.parametrize(("asked", "waited"), [("10", 10), (60, 60), ("soon", 0)])
def test_retry_after_is_obeyed_in_seconds_or_as_a_date(server, monkeypatch, asked, waited):
    pauses = []
    monkeypatch.setattr(download.time, "sleep", pauses.append)
    date = email.utils.formatdate(time.time() + 60, usegmt=True)
    server.faults = [{"Retry_After": asked if isinstance(asked, str) else date}]
    assert main(["fetch", "who", "icd7"]) == 0
    assert pauses == [pytest.approx(waited, rel=0.5)]


def test_a_wait_of_hours_is_reported_and_not_sat_out(server, capsys):
    server.faults = [{"Retry_After": "7200"}]
    assert main(["fetch", "who", "icd7"]) == 1
    assert "120 minutes" in capsys.readouterr().err
    assert len(server.requests) == 1


def test_a_bad_certificate_is_named_and_not_retried(monkeypatch, capsys):
    tries = []

    def refuse(*_, **__):
        tries.append(1)
        raise requests.exceptions.SSLError("[SSL: CERTIFICATE_VERIFY_FAILED] self-signed")

    monkeypatch.setattr(requests.adapters.HTTPAdapter, "send", refuse)
    assert main(["fetch", "who", "icd7"]) == 1
    assert "REQUESTS_CA_BUNDLE" in capsys.readouterr().err
    assert len(tries) == 1


@pytest.mark.parametrize(("fault", "message"), [("cut", "in 3 tries"), ("page", "zip archive")])
def test_a_failed_download_leaves_no_file(server, tmp_path, capsys, fault, message):
    server.faults = [fault] * 3
    assert main(["fetch", "who", "icd7"]) == 1
    assert message in capsys.readouterr().err
    assert saved(tmp_path) == {}


def test_hmd_signs_in_and_keeps_no_password(tmp_path, capsys):
    assert main(["fetch", "hmd", "nor"]) == 0
    assert saved(tmp_path) == {"Deaths_1x1.txt": TABLE, "Exposures_1x1.txt": TABLE}
    assert PASSWORD not in "".join(capsys.readouterr())


@pytest.mark.parametrize(
    ("code", "password", "message"),
    [
        ("NOR", "wrong", "refused the login"),
        ("NOR", "", "Set HMD_USERNAME and HMD_PASSWORD"),
        ("XYZ", PASSWORD, "404"),
        ("../NOR", PASSWORD, "HMD's codes"),
    ],
)
def test_hmd_failures_name_their_cause(monkeypatch, tmp_path, capsys, code, password, message):
    monkeypatch.setenv("HMD_PASSWORD", password)
    assert main(["fetch", "hmd", code]) == 1
    assert message in capsys.readouterr().err
    assert saved(tmp_path) == {}
