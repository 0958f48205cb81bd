"""Repeats the study of Yu and Rodriguez (arXiv:2008.05109), prints its tables and draws its figures.

Fits are kept in the run store, so after Ctrl-C the same command goes on where it stopped, and a
larger --max-seconds takes the unconverged fits further.
"""

import argparse
import sys
from pathlib import Path

from benchmarks.paper_figures import write_figures
from benchmarks.paper_study import Study
from benchmarks.paper_tables import PARTS, UNCONVERGED
from benchmarks.yardstick import SHARED, use_shared_voteview
from spherefa_core import InputError
from spherefa_core.samplers.spec import FitSpec


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--part", nargs="+", choices=PARTS, default=list(PARTS), help="default: all")
    parser.add_argument(
        "--max-seconds", type=float, default=FitSpec().max_seconds, help="time cap for each fit"
    )
    parser.add_argument("--warmup", type=int, default=FitSpec().warmup, help="iterations a chain")
    parser.add_argument("--draws", type=int, help="draws a chain, in place of running until converged")
    parser.add_argument("--seed", type=int, default=1, help="of the fits; the simulated votes stay the same")
    parser.add_argument("--cores", type=int, help="default: all")
    parser.add_argument(
        "--samples", type=Path, default=SHARED / "samples", help="folder of the House and R files"
    )
    parser.add_argument("--figures", type=Path, default=Path("paper-figures.html"), help="the page to write")
    arguments = parser.parse_args()
    use_shared_voteview()
    settings = {name: getattr(arguments, name) for name in ("max_seconds", "warmup", "draws", "seed")}
    study, status = Study(settings, arguments.samples, arguments.cores), 0
    for part in arguments.part:
        title, tables = PARTS[part]
        try:
            text = tables(study)
        except InputError as error:
            print(f"{title}: {error}", file=sys.stderr)
            status = 2
            continue
        except KeyboardInterrupt:
            print("Stopped. The same command goes on from here.", file=sys.stderr)
            return 130
        note = f"\n{UNCONVERGED.strip()} Not converged.\n" if UNCONVERGED in text else ""
        print(f"## {title}\n\n{text}{note}", flush=True)
    if study.figures:
        write_figures(study.figures, arguments.figures)
        print(f"{len(study.figures)} figures are in {arguments.figures}.", file=sys.stderr)
    return status


if __name__ == "__main__":
    sys.exit(main())
