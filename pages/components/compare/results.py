"""The parts of the Compare page."""

import streamlit as st

from pages.components.common.controls import choose
from pages.components.common.current import fit_of, set_current_run
from pages.components.common.output import set_caveats, show_figure, show_table
from pages.components.common.page import go_to, input_errors
from pages.components.panels.criteria import HELP, score_columns
from spherefa_core.analysis.posterior.nested_spheres import KINDS, fit_nested_spheres
from spherefa_core.api.comparison import Comparison
from spherefa_core.figures.comparison import criterion_figure, nested_spheres_figure
from spherefa_core.geometries import GEOMETRIES
from spherefa_core.storage.run import Run
from spherefa_core.text import markdown_text
from spherefa_core.votes.rollcalls import RollCalls


def show_verdict(comparison: Comparison, data: RollCalls) -> None:
    table, verdict = comparison.table, comparison.verdict
    set_caveats(
        simulated=data.truth is not None, converged=bool(table.dropna(subset="dic")["converged"].all())
    )
    with st.container(key="verdict"):
        box = st.success if verdict.geometry and not verdict.provisional else st.info
        box(f"**{verdict.headline}**  \n{' '.join(verdict.details)}", icon=":material/balance:")
    for fit in table[table["status"] == "failed"].itertuples():
        st.error(markdown_text(f"The {fit.geometry} fit with K = {fit.dim} failed: {fit.message}"))


def show_curves(comparison: Comparison) -> None:
    table = comparison.table
    criteria = ["dic", "waic", "accuracy"] + ["heldout_log_score"] * bool(table["heldout_log_score"].count())
    per_row = 2 if len(criteria) == 4 else 3
    for start in range(0, len(criteria), per_row):
        for column, criterion in zip(st.columns(per_row), criteria[start:], strict=False):
            with column:
                show_figure(criterion_figure(table, criterion), criterion.replace("_", "-"))
    st.caption(
        "Bars are ± 2 Monte Carlo errors. DIC, which the paper uses, charges heavily for each dimension and "
        "so tends to peak. WAIC asks how well further votes would be predicted, and often keeps rising. "
        "Accuracy nearly always rises with K: look for its elbow."
    )


def show_results(comparison: Comparison) -> None:
    st.subheader("All the figures", anchor=False)
    table, number = comparison.table, st.column_config.NumberColumn
    columns = {
        "geometry": "Geometry",
        "dim": "K",
        "dic": number("DIC", format="%,.0f", help=HELP["dic"]),
        "dic_se": number("± error", format="%,.0f", help="The Monte Carlo standard error of DIC"),
        "waic": number("WAIC", format="%,.0f", help=HELP["waic"]),
        **score_columns(),
        "heldout_log_score": number("Held-out score", format="%.4f", help=HELP["heldout_log_score"]),
        "converged": "Converged",
        "message": "Diagnostics",
    }
    shown = [name for name in columns if name != "heldout_log_score" or table[name].count()]
    show_table(table, "comparison", column_order=shown, column_config=columns, placeholder="–")
    scored = table.dropna(subset="dic")
    if len(scored):
        best = scored.loc[scored["dic"].idxmax()]
        label = f"Explore the fit with the highest DIC ({best['geometry']}, K = {best['dim']})"
        if st.button(label, icon=":material/public:", help="Make it the current fit, and open it"):
            set_current_run(best["run"])
            go_to("sphere" if GEOMETRIES[best["geometry"]].is_round else "fit")


def show_nested_spheres(runs: list[Run]) -> None:
    st.subheader("How many dimensions do the legislators use?", anchor=False)
    by_dim = {run.spec.dim: run for run in runs if run.spec.space.is_round and run.spec.dim > 1}
    if not by_dim:
        st.caption("This needs a finished spherical fit with K of 2 or more.")
        return
    words, picture = st.columns([1, 2], gap="large")
    with words:
        st.markdown(
            "**Principal nested spheres** are principal components for points on a sphere. The first "
            "component is the circle that passes nearest the legislators' mean positions, and each later "
            "one is what a further dimension adds. *Great* spheres are equators. *Small* ones may be any "
            "circle of latitude, so they fit closer and can mistake a round cloud for a ring."
        )
        dim = choose(
            st.selectbox,
            "Spherical fit",
            ["largest", *sorted(by_dim)],
            key="cmp_nested",
            default="largest",
            format_func=lambda option: f"K = {option}" if option in by_dim else "The largest K",
            help="The fit whose mean positions are taken apart",
        )
    with picture, input_errors():
        if fit := fit_of(by_dim[dim if isinstance(dim, int) else max(by_dim)].id):
            decompositions = [fit_nested_spheres(fit, kind=kind) for kind in KINDS]
            show_figure(nested_spheres_figure(decompositions), "nested-spheres")
