"""How legislators, roll calls and runs are worded in select boxes, which show plain text."""

from collections import Counter
from functools import lru_cache

from spherefa_core.storage.ready_made import is_ready_made
from spherefa_core.storage.run import Run
from spherefa_core.votes.rollcalls import RollCalls

_LONGEST_DESCRIPTION = 160


@lru_cache(maxsize=16)
def legislator_labels(data: RollCalls) -> dict[str, str]:
    """By id, in alphabetical order. No two are alike."""
    labels = {}
    for row in data.legislators.sort_values("name").itertuples():
        about = ", ".join(filter(None, (row.party, row.state)))
        labels[row.id] = f"{row.name} ({about})" if about else row.name
    uses = Counter(labels.values())
    return {id: label if uses[label] == 1 else f"{label} · id {id}" for id, label in labels.items()}


@lru_cache(maxsize=16)
def roll_call_labels(data: RollCalls) -> dict[str, str]:
    """By id, in the data's order. People know a vote by the clerk's number, where there is one."""
    labels = {}
    for row in data.roll_calls.fillna("").to_dict("records"):
        clerk = f"clerk's no. {row['clerk_rollnumber']}" if row.get("clerk_rollnumber") else ""
        parts = (f"#{row['id']}", row["date"], row["bill"], row["description"][:_LONGEST_DESCRIPTION], clerk)
        labels[row["id"]] = " · ".join(filter(None, parts))
    return labels


def run_tag(run: Run) -> str:
    """Tells a run from others with the same settings."""
    return "ready-made" if is_ready_made(run.id) else run.id[-6:]
