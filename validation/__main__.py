"""Runs the comparisons, and writes the manual's page with its figures. A skipped case keeps its last results."""

import argparse
import math
import re
import sys
from pathlib import Path

import matplotlib as mpl

from entnet_core.drawing.style import JOURNAL
from validation import (
    bench,
    blends,
    convergence,
    curves,
    dynamics,
    melts,
    moduli,
    similarity,
    solvers,
    thresholds,
    trees,
)
from validation.case import Case, Check, Outcome, Skipped

CASES = [
    moduli.CASE,
    bench.POLYACRYLAMIDE,
    bench.NATURAL_RUBBER,
    bench.DIACRYLATE,
    curves.CASE,
    curves.SILICONES,
    blends.CASE,
    thresholds.CASE,
    convergence.CASE,
    similarity.CASE,
    dynamics.CASE,
    melts.CASE,
    trees.CASE,
]
CASES += [solvers.CLARABEL, solvers.PYLIMER, solvers.CLOSED_FORMS]
OPENING = """# Validation

<!-- `make validate` writes this page. -->

How far entnet is from measurements, simulations, theories and other programs. An error is ours over theirs, less 1.

    make validate DATA="folder another"     # where the data files are; a case is skipped without its own

A guard is not a standard that we meet. Most were drawn round results that we knew, to catch a change for the worse.
Judge an error by its size, and by the best figure that others are known to reach.

**These results have no check:** the modulus of any polymer but PDMS, natural rubber and polyacrylamide; the swelling of
any but PEG; the effect of `dispersity` and `mono_fraction`; strength, hysteresis and double networks.
"""


def section(case: Case, outcome: Outcome) -> str:
    parts = [
        f"## {case.title}",
        case.source,
        "| What | Error | Best known elsewhere | Guard |\n| --- | --- | --- | --- |",
    ]
    parts[-1] += "".join(f"\n{_row(check)}" for check in outcome.checks)
    if outcome.remarks:
        parts.append(outcome.remarks)
    if outcome.figure:
        parts.append(f"![{case.title}](figures/validation-{case.name}.png)")
    if case.files:
        parts.append(f"Files: {', '.join(f'`{name}`' for name in case.files)}, from {case.published}.")
    return "\n\n".join(parts) + "\n"


def _row(check: Check) -> str:
    if check.tolerance is None:
        return (
            f"| {check.what} | {'' if math.isnan(check.error) else format(check.error, '.1%')} | {check.best_known} | |"
        )
    error, guard = (f"{x:.0e}" if check.tolerance < 1e-3 else f"{x:.1%}" for x in (check.error, check.tolerance))
    return (
        f"| {check.what} | {error} | {check.best_known} | {guard.replace('.0%', '%')}{', **broken**' * check.fails} |"
    )


def outcome_of(case: Case, folders: list[Path]) -> Outcome:
    if (paths := case.paths(folders)) is None:
        raise Skipped(f"it needs {', '.join(case.files)}, from {case.published}")
    return case.run(*paths)


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser("python -m validation", description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, help="that hold the data files")
    parser.add_argument("--only", nargs="+", choices=[case.name for case in CASES])
    parser.add_argument("--docs", type=Path, default=Path(__file__).parents[1] / "docs", help="where the page goes")
    options = parser.parse_args(arguments)
    for folder in options.folders:
        if not folder.is_dir():
            parser.error(f"{folder} is not a folder")
    page, figures, written = options.docs / "validation.md", options.docs / "figures", {}
    figures.mkdir(parents=True, exist_ok=True)
    for case in CASES:
        if options.only and case.name not in options.only:
            continue
        try:
            with mpl.rc_context(JOURNAL):
                outcome = outcome_of(case, options.folders)
                if outcome.figure:
                    outcome.figure.savefig(figures / f"validation-{case.name}.png", dpi=130)
        except Skipped as reason:
            print(f"{case.name}: SKIPPED, since {reason}.", flush=True)
            continue
        written[case.title] = section(case, outcome)
        print(f"{case.name}: {sum(check.fails for check in outcome.checks)} guards are broken.", flush=True)
    earlier = page.read_text(encoding="utf-8") if page.exists() else ""
    sections = {match[1]: match[0].rstrip() + "\n" for match in re.finditer(r"(?ms)^## (.*?)$.*?(?=^## |\Z)", earlier)}
    sections |= written
    page.write_text("\n".join([OPENING, *(sections[case.title] for case in CASES if case.title in sections)]), "utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
