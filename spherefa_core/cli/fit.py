"""`spherefa fit`: one fit, its diagnostics on the terminal, and three files."""

import argparse
import sys
from dataclasses import replace

from spherefa_core.analysis.posterior.caveats import direction_warning
from spherefa_core.api.fitting import fit, open_fit
from spherefa_core.atomic import write_atomically
from spherefa_core.cli import INTERRUPTED
from spherefa_core.cli.fit_options import (
    add_fit_options,
    prepare_folder,
    sampling_settings,
    with_prior_changes,
    writing_to,
)
from spherefa_core.cli.source_options import add_source_arguments, load_from
from spherefa_core.cli.tables_out import write_table
from spherefa_core.cli.terminal import describe_fit
from spherefa_core.errors import InputError
from spherefa_core.geometries import MODELS
from spherefa_core.inference.cores import count_cores
from spherefa_core.inference.feasibility import check_feasible
from spherefa_core.inference.warm_start import warm_settings
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.storage.formats import LEGISLATORS, POSTERIOR, SUMMARY
from spherefa_core.storage.run import run_id
from spherefa_core.storage.store import RunStore
from spherefa_core.text import terminal_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_fit_options(parser, many=False)
    purpose = (
        "begin where this fit's chains ended, with a short warm-up: a results folder, export or run's id"
    )
    parser.add_argument("--start", metavar="FIT", help=purpose)
    add_source_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    dim = MODELS[arguments.geometry].usual_dim if arguments.dim is None else arguments.dim
    model = {"geometry": arguments.geometry, "dim": dim, "priors": arguments.priors}
    spec, *others = with_prior_changes(
        [FitSpec(**model, **sampling_settings(arguments))], arguments.set_prior
    )
    if others:
        raise InputError("--set-prior has several values for one setting. Give one, or use spherefa sweep.")
    cores = count_cores(arguments.cores)
    data = load_from(arguments)
    spec = spec.suited_to(data.seating)
    if arguments.start:
        spec = warm_settings(spec, open_fit(arguments.start), data)
        spec = spec if arguments.warmup is None else replace(spec, warmup=arguments.warmup)
    check_feasible(data, spec)
    prepare_folder(arguments.out)
    for warning in data.warnings:
        print(terminal_text(f"Warning: {warning}"), file=sys.stderr)
    length = (
        f"{spec.draws:,} draws each" if spec.draws else f"until converged, {spec.max_seconds:g} s at most"
    )
    (legislators, roll_calls), periods = data.votes.shape, f", {len(data.periods)} periods" * data.over_time
    print(f"{terminal_text(data.name)}: {legislators:,} legislators, {roll_calls:,} roll calls{periods}.")
    print(f"Model: {spec.label}. Chains: {spec.chains}, {length}.", flush=True)

    settings = {name: value for name, value in vars(spec).items() if name != "over_time"}
    fit(data, cores=cores, progress=not arguments.quiet, **settings)
    store, stored = RunStore.default(), run_id(data.digest, spec)
    results = store.results(stored)
    with writing_to(arguments.out):
        (arguments.out / SUMMARY).unlink(missing_ok=True)  # it marks the other two as whole
        write_atomically(arguments.out / POSTERIOR, results[POSTERIOR])
        table, *twin = write_table(arguments.out / LEGISLATORS, results[LEGISLATORS])
        write_atomically(arguments.out / SUMMARY, results[SUMMARY])
    ended = store.get(stored)
    print(f"\n{describe_fit(ended.summary or {})}\n")
    if doubt := direction_warning(data, spec):
        print(f"{doubt} (--anchor)\n")
    names = [POSTERIOR, table, SUMMARY, *twin]
    print(f"Wrote {', '.join(names)} to {arguments.out}. The run's id is {stored}.")
    return 0 if ended.state == "finished" else INTERRUPTED
