"""`spherefa serve`: hands over to Streamlit, with SphereFA's settings wherever it is installed."""

import argparse
import os
import signal
import socket
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from typing import Any

from spherefa_core.errors import InputError
from spherefa_core.paths import app_folder
from spherefa_core.serving.limits import Limits, cores_for_fits
from spherefa_core.serving.sharing import CLASS_SWITCH, is_shared, local_url, owner_host

_USUAL_PORTS = range(8501, 8601)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, metavar="N", help="default: the first free one from 8501")
    parser.add_argument(
        "--host",
        default="127.0.0.1",
        metavar="ADDRESS",
        help="where to listen (default: this machine only); 0.0.0.0 admits others and implies --class",
    )
    parser.add_argument(
        "--class",
        dest="shared",
        action="store_true",
        help="keep each visitor's data and runs apart, and limit their fits; needed behind a proxy",
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def run(arguments: argparse.Namespace) -> None:
    if arguments.shared:
        os.environ[CLASS_SWITCH] = "1"
    # A bad setting is refused now, not on a visitor's page.
    cores_for_fits()
    Limits.for_class()
    port = _choose_port(arguments.host, arguments.port)
    print(_greeting(arguments.host, port), flush=True)
    flags = streamlit_flags(arguments.host, port, open_browser=not arguments.no_browser)
    command = [sys.executable, "-P", str(app_folder() / "pages" / "components" / "server.py"), *flags]
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is the server's, which has draws to save
    sys.exit(subprocess.call(command))


def streamlit_flags(host: str, port: int, *, open_browser: bool) -> list[str]:
    """Flags, because they outrank whatever Streamlit settings the user's folders and environment hold."""
    settings = dict(_flatten(tomllib.loads((app_folder() / ".streamlit" / "config.toml").read_text("utf-8"))))
    # To word its welcome, Streamlit may ask an outside service for this machine's public address.
    settings |= {"server.address": host, "server.port": port, "logger.hideWelcomeMessage": True}
    if not open_browser:
        settings["server.headless"] = True
    flags = [f"--{name}={value}" for name, value in settings.items()]
    if not is_shared(host) and "STREAMLIT_SERVER_ALLOWED_HOSTS" not in os.environ:
        # The server is private, so no web site may reach it under another name, even as a visitor.
        names = dict.fromkeys(filter(None, ("localhost", "127.0.0.1", host, owner_host())))
        flags += [f"--server.allowedHosts={name}" for name in names]
    return flags


def _flatten(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        yield from (
            _flatten(value, f"{prefix}{name}.") if isinstance(value, dict) else [(prefix + name, value)]
        )


def _choose_port(host: str, wanted: int | None) -> int:
    if wanted is not None and not 0 < wanted < 2**16:
        raise InputError(f"There is no port {wanted}. Choose one from 1 to 65535.")
    family, reason = socket.AF_INET6 if ":" in host else socket.AF_INET, ""
    for port in [wanted] if wanted else _USUAL_PORTS:
        try:
            with socket.create_server((host, port), family=family):
                return port
        except OSError as error:
            reason = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such address"
    raise InputError(
        f"SphereFA cannot listen on {host}, port {port} ({reason}). Choose another --port or --host."
    )


def _greeting(host: str, port: int) -> str:
    url = local_url(socket.gethostname() if host in ("0.0.0.0", "::") else host, port)
    audience = "Class mode: each visitor sees only their own data and runs.\n" if is_shared(host) else ""
    return f"SphereFA is starting at {url}\n{audience}Ctrl-C stops it; fits keep their draws."
