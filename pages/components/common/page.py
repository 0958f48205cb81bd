"""The top of every page: its title, and which data and fit it is about."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Literal

import streamlit as st

from pages.components.common import current
from pages.components.common.address import enter_page
from pages.components.common.labels import run_tag
from pages.components.common.navigation import ensure_navigation, go_to, link_to
from pages.components.common.output import set_caveats, set_subject
from pages.components.common.visitor import remember_visitor
from spherefa_core.analysis.posterior.caveats import SEVERAL_MODES
from spherefa_core.errors import InputError
from spherefa_core.storage.ready_made import is_ready_made
from spherefa_core.storage.run import Run
from spherefa_core.text import markdown_text
from spherefa_core.votes.rollcalls import RollCalls
from spherefa_core.votes.understanding import without_flags

__all__ = ["go_to", "input_errors", "link_to", "start_page"]


@contextmanager
def input_errors() -> Iterator[None]:
    """Shows what the user can put right, and goes on after the block."""
    try:
        yield
    except InputError as error:
        st.error(markdown_text(without_flags(str(error))), icon=":material/error:")


def start_page(title: str, lead: str = "", *, about: Literal["fit", "data"] | None = "fit") -> None:
    """The first call of every page."""
    ensure_navigation()
    st.set_page_config(title if "SphereFA" in title else f"{title} · SphereFA")
    st.html(Path(__file__).with_name("page.css"))
    remember_visitor()
    from_menu = enter_page(title, shows_subject=about is not None)
    heading = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
    heading.title(title, anchor=False, width="content")
    if lead:
        st.markdown(lead)
    with input_errors() if about else suppress(InputError):
        current.follow_address(needs_data=about is not None, from_menu=from_menu)
    data = current.current_data() if about else None
    run = current.find_run(current.current_run()) if about == "fit" else None
    set_subject(data.name if data else "", run.spec.label if run else "")
    caveats = set_caveats(
        *(["Provisional"] if run and run.active else [SEVERAL_MODES] if run and run.has_modes else []),
        simulated=data is not None and data.truth is not None,
        converged=run is None or run.active or run.has_answer,
    )
    if data:
        with heading:
            st.space("stretch")
            _show_subject(data, run, caveats)


def _show_subject(data: RollCalls, run: Run | None, caveats: list[str]) -> None:
    legislators, roll_calls = data.votes.shape
    badges = [f":gray-badge[{markdown_text(data.name)} · {legislators:,} × {roll_calls:,} votes]"]
    badges += [f":gray-badge[{len(data.periods)} periods]"] * data.over_time
    if run:
        badges.append(f":gray-badge[{_describe_model(run)}]")
    if run and is_ready_made(run.id):
        badges.append(":blue-badge[:material/inventory_2: Ready-made]")
    if run and run.converged:
        badges.append(":green-badge[:material/check: Converged]")
    badges += [f":orange-badge[:material/warning: {caveat}]" for caveat in caveats]
    st.container(key="subject", width="content").markdown(" ".join(badges), width="content")
    if run and (others := [other for other in current.runs_of(data) if other.id != run.id]):
        with st.popover("Switch fit", type="tertiary", help="Look at another fit of these votes"):
            for other in others:
                st.button(
                    f"{_describe_model(other)} · {_describe_state(other)} · {run_tag(other)}",
                    key=f"switch-{other.id}",
                    type="tertiary",
                    on_click=current.set_current_run,
                    args=(other.id,),
                )


def _describe_model(run: Run) -> str:
    spec = run.spec
    priors = "" if spec.preset == "default" else f", {spec.preset or 'own'} priors"
    return spec.label + priors + (f", {spec.holdout:.0%} held out" if spec.holdout else "")


def _describe_state(run: Run) -> str:
    if run.active:
        return run.state
    return "converged" if run.converged else "several modes" if run.has_modes else "not converged"
