"""Pivots and parties, each beside another model's answer."""

import math
from dataclasses import replace
from typing import Any

import streamlit as st

from pages.components.common.address import parameter, set_parameters
from pages.components.common.controls import buttons, choose_number, choose_rival, dropdown
from pages.components.common.current import current_run, fit_of, named_run, runs_of
from pages.components.common.fitting import show_progress, start_fit
from pages.components.common.output import add_caveat, show_figure
from pages.components.panels.caveats import warn_of_ranks
from pages.components.panels.findings import settings_to_repeat, show_finding, show_rows
from pages.components.panels.ready_made import note_ready_made
from spherefa_core.analysis.chamber.quantities import SHARES, SIDES, chamber_beside, pivot_rank, pivot_table
from spherefa_core.analysis.chamber.ranks import are_mirrored
from spherefa_core.analysis.chamber.seats import pivots_of
from spherefa_core.analysis.posterior.caveats import NOT_CONVERGED, SEVERAL_MODES, doubt_about
from spherefa_core.api.fit import Fit
from spherefa_core.figures.chamber.parties import parties_figure, pivot_figure
from spherefa_core.geometries import models_on_offer
from spherefa_core.reporting import findings
from spherefa_core.reporting.tables import chamber_rows, pivot_rows
from spherefa_core.storage.ready_made import is_ready_made
from spherefa_core.text import listed

_PIVOTS = {"median": "Median", "filibuster": "Filibuster, 3/5", "veto": "Veto, 2/3", "own": "Another share"}


def _rival(fit: Fit) -> Fit | None:
    """A fit of the same votes and K under another model, or else the button that makes one."""
    others = [
        each
        for each in models_on_offer(over_time=fit.spec.over_time)
        if each.name != fit.spec.geometry and each.max_dim >= fit.spec.dim
    ]
    geometry = choose_rival("Beside", others, key="chamber_rival").name
    spec = replace(settings_to_repeat(fit), geometry=geometry, priors="learned")
    run, name = named_run("chamber_rival_fit", runs_of(fit.entire.data), spec), spec.phrase
    if run is None:
        if st.button(f"Compare with {name}", help="Fits the same votes") and start_fit(fit.entire.data, spec):
            st.rerun()
        return None
    show_progress(run.id)
    if not is_ready_made(current_run()):
        note_ready_made(run)
    other = None if run.active else fit_of(run.id)
    other = other and other.at_period_of(fit)
    if other and not run.converged:
        add_caveat(SEVERAL_MODES if run.has_modes else NOT_CONVERGED)
        st.caption(f":orange[{doubt_about(other, f'The fit of {name}')}]")
    if other:
        warn_of_ranks(other, other.spec.title)
    return other


def show_pivots(fit: Fit) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        help = "The legislator who completes this share of the chamber"
        offered = {name: _PIVOTS[name] for name in (*pivots_of(fit.data), "own")}
        if (asked := parameter("chamber_pivot")) in SHARES.keys() - offered:  # by a link
            set_parameters(chamber_pivot="own", chamber_share=math.floor(1e4 * SHARES[str(asked)]) / 100)
        pivot = buttons("Who is the pivot?", offered, key="chamber_pivot", help=help)
        share = SHARES.get(pivot) or 0.01 * choose_number(
            "Share (%)",
            0.1,
            100.0,
            key="chamber_share",
            default=75.0,
            step=1.0,
            format="%g",
            width=140,
            help="The share of the chamber that a coalition needs",
        )
        help = "The end of the chamber from which the coalition grows"
        side = buttons("Counted from the", SIDES, key="chamber_side", help=help)
    picture, words = st.columns([11, 9], gap="medium")
    with words:
        finding = st.container()
        other = _rival(fit)
        table, size = pivot_table(fit, share, side, other), len(fit.legislators)
        with finding:
            show_finding(
                findings.describe_pivot(table, fit, other) + findings.describe_leeway(fit.data, (share, side))
            )
        show_rows(pivot_rows(table, fit, other), table, "pivot-chances", height=215)
    with picture:
        about = "the median" if pivot == "median" else f"{share:.0%} from the {side}"
        show_figure(pivot_figure(table, fit, other), "pivot", about=about)
        st.caption(f"The chance of holding rank {pivot_rank(share, size, side)} of {size} from the left.")
        _note_split(fit)


def show_parties(fit: Fit) -> None:
    pairs = fit.once("pairs", lambda: findings.party_pairs(fit))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        pair = _choose_pair(pairs)
        with st.container():
            other = _rival(fit)
    if pair:
        show_finding(findings.describe_parties(fit, pair, other))
    elif not fit.data.legislators["party"].any():
        st.info("These votes name no parties. Add a column of parties on the Data page to compare them.")
    show_figure(fit.once("parties figure", lambda: parties_figure(fit)), "parties")
    height = "content" if len(fit.chamber) < 25 else 500
    show_rows(chamber_rows(fit, other), chamber_beside(fit, other), "chamber", height=height)
    st.caption(f"Brackets and whiskers hold 95% intervals. {findings.PARTY_TERMS}")
    if other:
        mirrored = " The two fits run opposite ways." * are_mirrored(fit.legislators, other.legislators)
        units = [
            f"{each.model.phrase} in {each.space.unit or 'a unit of its own'}"
            for each in (fit.spec, other.spec)
        ]
        st.caption(f"Only overlaps compare directly: the fits count differently, {listed(units)}.{mirrored}")
    _note_split(fit)


def _choose_pair(pairs: list[tuple[str, str]]) -> tuple[str, str] | None:
    named = {" and ".join(pair): pair for pair in pairs}
    if len(named) < 2:
        return next(iter(pairs), None)
    about: dict[str, Any] = {"default": next(iter(named)), "help": "Type to search", "width": 360}
    return named[dropdown("Which two parties?", list(named), key="chamber_pair", **about)]


def _note_split(fit: Fit) -> None:
    if not fit.shifts.empty:
        st.caption(findings.COUNTED_TWICE)
