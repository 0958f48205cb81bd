"""The ways to read one fit: in either frame, and one mode at a time."""

import streamlit as st

from pages.components.common.address import forget_with, parameter
from pages.components.common.controls import buttons, dropdown
from pages.components.common.output import add_caveat, show_table
from spherefa_core.analysis.posterior.caveats import SEVERAL_MODES
from spherefa_core.api.fit import Fit
from spherefa_core.text import counted, markdown_text

_FRAMES = {"common": "Common", "prior": "The paper's"}


def choose_frame(fit: Fit) -> str:
    """A run opens in the frame that it was saved in."""
    forget_with((fit.entire.data.digest, fit.spec), "frame")
    return dropdown(
        "Frame",
        _FRAMES,
        key="frame",
        default=fit.frame,
        disabled=len(fit.spec.space.frames) < 2,
        help="The votes do not say which way the whole chamber faces. The common frame takes that turning "
        "out of every draw. In the paper's it is part of every interval. Flat space has only the one frame.",
    )


def choose_mode(fit: Fit) -> Fit:
    """The chains of one mode, or the whole fit. Draws nothing unless its chains sit in several."""
    if fit.provisional or not fit.diagnostics.chains_disagree:
        return fit
    weighed = "modes" in fit.known  # it takes seconds, so it waits until it is asked for
    if not (weighed or parameter("mode")):
        offer = st.empty()
        if not offer.button("Read each mode on its own", type="primary", help="Weighs the modes first"):
            return fit
        offer.empty()
    with st.spinner("Weighing the modes…"):
        modes = fit.modes
    if len(modes) < 2:
        st.caption("The chains do not fall into separate groups, so there is no single mode to show.")
        return fit
    names = {0: "All chains"} | {n: f"Mode {n}: {mode.weight}" for n, mode in enumerate(modes, 1)}
    with st.container(horizontal=True, vertical_alignment="center", key="modes"):
        help = "A mode is one reading of the votes. Its weight is its share of the posterior."
        number = buttons("Mode", names, key="mode", label_visibility="collapsed", help=help)
        with st.popover("Who differs"):
            _show_differences(fit)
        if not modes[0].weight.low > 0.5:
            with st.popover("Which predicts better"):
                _show_scores(fit)
    if not number:
        return fit
    mode = modes[number - 1]
    add_caveat(f"Mode {number} of {len(modes)}", in_place_of=SEVERAL_MODES)
    st.caption(
        f"Mode {number} holds {mode.spec.chains} of the {fit.spec.chains} chains. "
        + markdown_text(mode.diagnostics.message)
    )
    return mode


def _show_scores(fit: Fit) -> None:
    st.markdown("The weights do not say which mode is the heaviest. Hidden votes may tell the modes apart.")
    if not (all(mode.cross_validated for mode in fit.modes) or st.button("Cross-validate each mode")):
        return
    with st.spinner("Predicting hidden votes. On a Senate this takes some seconds a mode…"):
        scores = fit.mode_scores
    for number, each in scores.iterrows():
        standing = "clearly" if each["clearly_worse"] else "which is within the error"
        gap = f"{each['behind']:,.0f} ± {each['behind_se']:,.0f} behind the best, {standing}"
        score = f"{each['cv']:,.0f}".replace("-", "−")
        st.markdown(f"Mode {number} has a log score of {score}, {gap if each['behind'] else 'the best'}.")


def _show_differences(fit: Fit) -> None:
    table = fit.mode_differences
    if table.empty:
        st.markdown(
            "The modes place every legislator alike. They differ in the roll calls or the chamber's scale."
        )
        return
    st.markdown(
        f"The 95% intervals of {counted(len(table), 'position' if fit.data.over_time else 'legislator')} do "
        "not meet. The widest gap comes first."
    )
    headings = {"name": "Name", **({"period": "Period"} if fit.data.over_time else {})}
    for column in table.filter(regex=r"_mode\d+$"):
        quantity, _, number = column.partition("_mode")
        headings[column] = f"Mode {number}: {quantity.replace('dim', 'axis ')}"
    order = sorted(
        headings,
        key=lambda column: (column != "name", column != "period", not column.startswith("rank"), column),
    )
    show_table(table, "mode-differences", column_order=order, column_config=headings, width=560)
