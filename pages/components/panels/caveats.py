"""What to bear in mind wherever a fit's positions or ranks are shown."""

from dataclasses import replace

import streamlit as st

from pages.components.common.fitting import start_fit
from pages.components.common.labels import legislator_labels
from pages.components.common.output import add_caveat
from pages.components.panels.findings import settings_to_repeat
from spherefa_core.analysis.posterior.caveats import NO_DIRECTION, Caveat, reading_caveats
from spherefa_core.api.fit import Fit
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.text import markdown_text


def show_caveats(fit: Fit, *others: Fit, said: str = "") -> None:
    """`others` are shown beside `fit`, and turned to face its way. `said` is already on the page."""
    with st.container():
        if fit.frame == "prior":  # the convergence rule leaves its orientation out
            add_caveat("The paper's frame")
            st.caption(f":material/explore: {fit.orientation}")
        for each in (fit, *others):
            warn_of_ranks(each, each.spec.title if others else "", said=said)
        for caveat in reading_caveats(fit):
            if caveat.mark == NO_DIRECTION:
                _offer_anchor(fit.entire, caveat)


def warn_of_ranks(fit: Fit, name: str, *, said: str = "") -> None:
    """Enough for a fit that is shown beside the page's own, since it is turned to face the same way."""
    for caveat in reading_caveats(fit):
        if caveat.mark != NO_DIRECTION:
            add_caveat(caveat.mark)
            if caveat.explanation not in said:
                whose = name and f"**{name}:** "
                st.warning(whose + markdown_text(caveat.explanation), icon=":material/warning:")


def _offer_anchor(fit: Fit, caveat: Caveat) -> None:
    add_caveat(caveat.mark)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="no-direction"):
        st.caption(f":material/swap_horiz: {caveat.explanation}", width="stretch")
        with st.popover("Choose an anchor", disabled=fit.provisional), st.form("anchor", border=False):
            labels = legislator_labels(fit.data)
            chosen = st.selectbox("Who belongs on the right?", list(labels), None, labels.__getitem__)
            pressed = st.form_submit_button("Put them on the right", type="primary")
    if pressed and chosen and start_fit(fit.data, _anchored(fit, chosen), make_current=True):
        st.rerun()


def _anchored(fit: Fit, anchor: str) -> FitSpec:
    """It goes on from the same chains, so it takes seconds."""
    spec = fit.spec if fit.spec.start else settings_to_repeat(fit)
    return replace(spec if spec.label == fit.spec.label else fit.spec, anchor=anchor)
