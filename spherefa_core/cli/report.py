"""`spherefa report`: one HTML file about a fit, to hand on."""

import argparse
from pathlib import Path

from spherefa_core.text import terminal_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source",
        metavar="RUN",
        help="a folder that `spherefa fit` wrote, a posterior.nc, an export or a run's id",
    )
    parser.add_argument(
        "--out",
        type=Path,
        default=Path("report.html"),
        metavar="FILE",
        help="where to write (default: report.html)",
    )


def run(arguments: argparse.Namespace) -> None:
    from spherefa_core.api.fitting import open_fit  # slow to import, and --help does not need it

    fit = open_fit(arguments.source)
    fit.report(arguments.out)
    print(terminal_text(f"{fit.diagnostics.message}\nWrote {arguments.out}."))
