"""The client, against a server on loopback that hands out generated files."""

import os
import shutil
import ssl
import subprocess
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import certifi
import numpy as np
import pytest

from spherefa_core import InputError, load
from spherefa_core.votes.congress import voteview
from tests.mirror import generated_votes


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        site = self.server
        site.requests.append(self.path)
        path = site.folder / self.path.lstrip("/")
        fault = site.fault if "members" in self.path else None
        if fault == "silence":
            site.released.wait()
        elif fault == "error" or not path.is_file():
            self.send_error(503 if fault else 404)
        else:
            content = b"<html>Please sign in</html>" if fault == "sign-in page" else path.read_bytes()
            self.send_response(200)
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(content[: content.index(b"\n", 500) + 1] if fault == "cut" else content)

    def log_message(self, *_):
        pass


@pytest.fixture
def site(mirror_folder, monkeypatch, tmp_path):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.folder, server.requests, server.fault = mirror_folder, [], None
        server.released = threading.Event()
        monkeypatch.setenv("SPHEREFA_VOTEVIEW", f"http://127.0.0.1:{server.server_port}/")
        monkeypatch.setenv("SPHEREFA_HOME", str(tmp_path))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.released.set()
        server.shutdown()


def cached(home):
    return [path for path in home.rglob("*") if path.is_file()]


def go_offline(site):
    site.shutdown()
    site.server_close()


def test_a_congress_is_downloaded_once(site):
    first = load("S115")
    assert site.requests == [f"/{kind}/S115_{kind}.csv" for kind in ("votes", "members", "rollcalls")]
    assert (load("S115").digest, len(site.requests)) == (first.digest, 3)
    assert (first.name, first.credit) == ("115th Senate", voteview.CREDIT)
    np.testing.assert_array_equal(first.votes, generated_votes(115).votes)
    load("S115", refresh=True)
    assert len(site.requests) == 6


def test_the_real_files_come_through_whole(site, shared):
    site.folder = shared / "voteview"
    assert load("S115").votes.shape == (96, 599)


def test_a_congress_without_descriptions_loads(site):
    assert "no dates or descriptions" in load("S102").warnings[0]


def test_only_a_copy_made_while_a_congress_sat_goes_stale(site, tmp_path):
    load("S102")
    (copy,) = cached(tmp_path)
    for year, requests in ((2000, 3), (1992, 6)):
        os.utime(copy, (time.mktime((year, 6, 1, 0, 0, 0, 0, 0, 0)),) * 2)
        load("S102")
        assert len(site.requests) == requests


def test_no_such_congress(site, tmp_path):
    with pytest.raises(InputError, match="has no 7th House"):
        load("H7")
    assert (site.requests, cached(tmp_path)) == (["/votes/H007_votes.csv"], [])


@pytest.mark.parametrize(
    ("fault", "cause"),
    [("cut", "cut off"), ("error", "503"), ("sign-in page", "not that table"), ("silence", "timed out")],
)
def test_a_failed_download_leaves_nothing_behind(site, tmp_path, monkeypatch, fault, cause):
    site.fault = fault
    if fault == "silence":
        monkeypatch.setattr(voteview, "SILENCE_SECONDS", 0.5)
    with pytest.raises(InputError, match=f"102nd Senate could not be downloaded.*{cause}.*try again"):
        load("S102")
    assert cached(tmp_path) == []


def test_offline_gives_the_kept_copy_or_a_message(site):
    before = load("S102")
    go_offline(site)
    after = load("S102", refresh=True)
    assert after.digest == before.digest
    assert "could not be downloaded afresh" in after.warnings[0]
    with pytest.raises(InputError, match=r"internet connection.*example"):
        load("S115")


def test_a_damaged_copy_is_downloaded_again(site, tmp_path):
    before = load("S102")
    (copy,) = cached(tmp_path)
    copy.write_bytes(copy.read_bytes()[:5000])
    assert load("S102").digest == before.digest


@pytest.mark.parametrize("by_url", [True, False])
@pytest.mark.parametrize("content", [b"congress,chamber,rollnumber,icpsr,cast_code,prob\r\n", b"", None])
def test_a_congress_that_has_not_voted_is_not_called_damaged(
    site, tmp_path, tmp_path_factory, monkeypatch, by_url, content
):
    site.folder, number = tmp_path_factory.mktemp("site"), voteview.sitting_congress()
    (site.folder / "votes").mkdir()
    if content is not None:
        (site.folder / "votes" / f"S{number}_votes.csv").write_bytes(content)
    if not by_url:
        monkeypatch.setenv("SPHEREFA_VOTEVIEW", str(site.folder))
    with pytest.raises(InputError, match=rf"no votes of the .* Senate yet.*such as S{number - 1}"):
        load(f"S{number}")
    assert cached(tmp_path) == []


@pytest.fixture
def certificate(site, tmp_path_factory, monkeypatch):
    """Puts the site behind TLS, with a certificate that neither Python nor the system knows."""
    if not shutil.which("openssl"):
        pytest.skip("there is no openssl on PATH to make a certificate")
    folder = tmp_path_factory.mktemp("tls")
    command = "openssl req -x509 -newkey rsa:2048 -nodes -days 2 -keyout key.pem -out site.pem -subj /CN=site"
    extensions = ["-addext", "subjectAltName=IP:127.0.0.1", "-addext", "extendedKeyUsage=serverAuth"]
    subprocess.run([*command.split(), *extensions], cwd=folder, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(folder / "site.pem", folder / "key.pem")

    def accept():
        connection, address = site.socket.accept()
        return context.wrap_socket(connection, server_side=True), address

    site.get_request = accept
    monkeypatch.setenv("SPHEREFA_VOTEVIEW", f"https://127.0.0.1:{site.server_port}")
    return str(folder / "site.pem")


@pytest.mark.parametrize("store", ["Mozilla's", "SSL_CERT_FILE"])
def test_an_unknown_certificate_is_named_as_the_cause_and_a_listed_one_is_trusted(
    certificate, monkeypatch, store
):
    with pytest.raises(InputError, match="certificate is not trusted") as refusal:
        load("S102")
    assert "internet connection" not in str(refusal.value)
    if store == "SSL_CERT_FILE":
        monkeypatch.setenv(store, certificate)
    else:
        monkeypatch.setattr(certifi, "where", lambda: certificate)
    assert load("S102").name == "102nd Senate"
