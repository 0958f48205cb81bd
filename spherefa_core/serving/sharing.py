"""Whether a server is its user's alone, or shared with a class."""

import ipaddress
import os

CLASS_SWITCH = "SPHEREFA_CLASS"


def is_shared(address: str | None) -> bool:
    """`address` is where the server listens, None for everywhere. Behind a proxy only the switch can tell."""
    return os.environ.get(CLASS_SWITCH, "").lower() not in ("", "0", "false") or not is_loopback(address)


def is_loopback(address: str | None) -> bool:
    try:
        return ipaddress.ip_address(address or "").is_loopback
    except ValueError:
        return address == "localhost"
