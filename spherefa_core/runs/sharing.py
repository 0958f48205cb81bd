"""Whether a server is its user's alone, or shared with a class."""

import ipaddress
import os

from spherefa_core.votes.rollcalls import RollCalls
from spherefa_core.votes.sources import EXAMPLE
from spherefa_core.votes.voteview import Congress

CLASS_SWITCH = "SPHEREFA_CLASS"


def is_shared(address: str | None) -> bool:
    """`address` is where the server listens, None for everywhere. Behind a proxy only the switch can tell."""
    return os.environ.get(CLASS_SWITCH, "").lower() not in ("", "0", "false") or not is_loopback(address)


def is_public(data: RollCalls) -> bool:
    """Whether anybody can load these votes: the example, a Congress from Voteview, or a simulation."""
    sources = data.origin.get("args") or [""]
    named = all(source == EXAMPLE or Congress.from_code(str(source)) for source in sources)
    return named or data.origin.get("function") == "simulate"


def is_loopback(address: str | None) -> bool:
    try:
        return ipaddress.ip_address(address or "").is_loopback
    except ValueError:
        return address == "localhost"
