"""Whether a connection is the owner's, or a visitor's on a shared server. In doubt it is a visitor's."""

import ipaddress
import os
from collections.abc import Mapping
from urllib.parse import urlsplit

CLASS_SWITCH = "SPHEREFA_CLASS"
OWNER_HOST = "SPHEREFA_OWNER_HOST"
# Parts of the names of headers that proxies and tunnels add.
_PROXY_MARKS = ("forwarded", "real-ip", "client-ip", "connecting-ip", "x-original-", "x-envoy-", "x-proxy")


def is_shared(address: str | None) -> bool:
    """Whether there is no owner at all. `address` is where the server listens, None for everywhere."""
    return os.environ.get(CLASS_SWITCH, "").lower() not in ("", "0", "false") or not is_loopback(address)


def is_owner(address: str | None, headers: Mapping[str, str]) -> bool:
    """Whether a connection with these headers comes straight from a browser on this machine."""
    headers = {name.lower(): value for name, value in headers.items()}
    host = _host_name(f"//{headers.get('host', '')}")
    names = {host, _host_name(headers["origin"])} if "origin" in headers else {host}
    if is_shared(address):
        return False
    if names == {owner_host()} and host:
        return True
    proxied = "via" in headers or any(mark in name for name in headers for mark in _PROXY_MARKS)
    return all(map(is_loopback, names)) and not proxied


def owner_host() -> str:
    """The name of a proxy that admits the owner and nobody else, if one is declared."""
    return _host_name(f"//{os.environ.get(OWNER_HOST, '').strip().rpartition('//')[2]}")


def is_loopback(address: str | None) -> bool:
    try:
        return ipaddress.ip_address(address or "").is_loopback
    except ValueError:
        return address == "localhost"


def local_url(address: str | None, port: int, *, secure: bool = False) -> str:
    """Where a browser on this machine finds the server."""
    name = "localhost" if not address or address in ("0.0.0.0", "::") else address
    return f"http{'s' * secure}://{f'[{name}]' if ':' in name else name}:{port}"


def _host_name(url: str) -> str:
    try:
        return urlsplit(url).hostname or ""
    except ValueError:
        return ""
