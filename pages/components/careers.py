"""The parts of the Careers page."""

from functools import partial

import streamlit as st

from pages.components.common.address import forget_with, set_parameters
from pages.components.common.controls import choose_several, written_list
from pages.components.common.fitting import start_fit
from pages.components.common.labels import legislator_labels
from pages.components.common.output import show_figure
from pages.components.common.page import link_to
from pages.components.panels.findings import offer_report, show_finding, show_rows
from spherefa_core.analysis.chamber.careers import parties_over_time
from spherefa_core.analysis.chamber.shifts import furthest_movers
from spherefa_core.api.fit import Fit
from spherefa_core.figures.careers import careers_figure, party_gap_figure, party_medians_figure
from spherefa_core.figures.positions.moving import moving_figure
from spherefa_core.reporting.findings import ONE_SCALE, describe_shifts
from spherefa_core.reporting.tables import shift_rows
from spherefa_core.serving.best_run import first_spec
from spherefa_core.votes.loading import load

_MOST_FOLLOWED = 6


def offer_periods() -> None:
    with st.container(border=True):
        st.markdown(
            "**Who moved over the years?** This page needs votes that are divided into periods. On the Data "
            "page, pool several Congresses or upload votes with a column of terms, and choose **Periods**. A "
            "fit then gives each legislator a position in each period, all on one scale."
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            help = "Fits the 109th Senate's two years on the circle"
            pressed = st.button("Try the example, year by year", type="primary", help=help)
            link_to("data", "Divide your votes into periods")
    if pressed and start_fit(data := load("example", periods="year"), first_spec(data), make_current=True):
        st.rerun()


def _follow(followed: list[str], id: str) -> None:
    others = [each for each in followed if each != id]
    set_parameters(follow=written_list(others if id in followed else [*others[1 - _MOST_FOLLOWED :], id]))


def show_careers(fit: Fit) -> None:
    data = fit.data
    forget_with(data.digest, "follow")
    followed = choose_several(
        "Follow",
        legislator_labels(data),
        key="follow",
        default=data.legislators["id"].iloc[furthest_movers(fit)].to_list(),
        most=_MOST_FOLLOWED,
        placeholder="Type a name, or click a point",
        help="At first, those who moved furthest",
    )
    rows = tuple(data.legislators["id"].to_list().index(id) for id in followed)
    about = ", ".join(data.legislators["name"].iloc[list(rows)])
    left, right = st.columns(2)
    with left:
        globe = fit.once(("moving", rows), lambda: moving_figure(fit, rows))
        show_figure(globe, "periods", title="The chamber", on_click=partial(_follow, followed), height=430)
    with right:
        show_figure(careers_figure(fit, rows), "careers", about=about, height=430)
    trails = " On the ring a trail runs outwards with time." * (fit.spec.phrase == "the circle")
    st.caption(
        f"Press Play, or drag the slider.{trails} Bands are 95% intervals, and faint lines everyone else. "
        f"{ONE_SCALE}"
    )


def show_movers(fit: Fit, whole: Fit) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Who moved most", anchor=False)
        offer_report(whole)
    show_finding(describe_shifts(fit.shifts))
    st.caption("A shift is a legislator's last position on the first axis, less their first.")
    show_rows(shift_rows(fit.shifts), fit.shifts, "career-shifts", height=320)


def show_parties(fit: Fit) -> None:
    medians, gaps = parties_over_time(fit)
    st.subheader("The parties' medians" if medians["party"].any() else "The median", anchor=False)
    columns = st.columns(1 + bool(len(gaps)))
    with columns[0]:
        show_figure(party_medians_figure(fit), "medians-over-time")
    if len(gaps):
        with columns[1]:
            show_figure(party_gap_figure(fit), "gap-over-time")
