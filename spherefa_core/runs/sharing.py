"""Whether a server is its user's alone, or shared with a class."""

import ipaddress
import os

from spherefa_core.votes.rollcalls import RollCalls
from spherefa_core.votes.sources import is_public

CLASS_SWITCH = "SPHEREFA_CLASS"


def is_shared(address: str | None) -> bool:
    """`address` is where the server listens, None for everywhere. Behind a proxy only the switch can tell."""
    return os.environ.get(CLASS_SWITCH, "").lower() not in ("", "0", "false") or not is_loopback(address)


def has_public_origin(data: RollCalls) -> bool:
    """Whether anybody can load these votes: the example, a Congress from Voteview, or a simulation."""
    return data.origin.get("function") == "simulate" or all(map(is_public, data.origin.get("args") or [""]))


def is_loopback(address: str | None) -> bool:
    try:
        return ipaddress.ip_address(address or "").is_loopback
    except ValueError:
        return address == "localhost"
