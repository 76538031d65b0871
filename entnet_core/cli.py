"""The `entnet` command."""

import argparse
import os
from pathlib import Path

from entnet_core.pipeline import bundle
from entnet_core.sweep.errors import UserError, plain_errors
from entnet_core.version import __version__


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser("entnet", description="How entangled networks stretch and tear.")
    parser.add_argument("--version", action="version", version=f"entnet {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    init = commands.add_parser("init", help="write a commented configuration to start from")
    init.add_argument("file", type=Path, nargs="?", default=Path("config.yaml"), help="default: config.yaml")
    run = commands.add_parser(
        "run",
        help="run a configuration",
        epilog="Other options go to Snakemake, such as -n or --report.",
        allow_abbrev=False,
    )
    run.add_argument("file", type=Path)
    run.add_argument("-c", "--cores", help="how many cores to use (default: all)")
    run.add_argument("--profile", help="slurm, or a Snakemake profile of your own")
    commands.add_parser("status", help="show what is done, failed and left").add_argument("file", type=Path)

    arguments, others = parser.parse_known_args(argv)
    if others and arguments.command != "run":
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    with plain_errors():
        if arguments.command == "init":
            _init(arguments.file)
        elif arguments.command == "status":
            _status(arguments.file)
        else:
            _run(arguments.file, arguments.cores, arguments.profile, others)


def _init(file: Path) -> None:
    if file.exists():
        raise UserError(f"{file} exists, and is left as it is. Name another file: entnet init FILE")
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_bytes(bundle.DEFAULT_CONFIG.read_bytes())
    print(f"Wrote {file}. Edit it, and then: entnet run {file}")


def _status(file: Path) -> None:
    from entnet_core.sweep.config import load_config
    from entnet_core.sweep.status import status_report

    print(status_report(load_config(file)))


def _run(file: Path, cores: str | None, profile: str | None, others: list[str]) -> None:
    from entnet_core.pipeline import announce
    from entnet_core.sweep.config import load_config
    from entnet_core.sweep.extras import require_slurm_extra

    config = load_config(file)
    if cores is not None and cores != "all" and not (cores.isdecimal() and int(cores) > 0):
        raise UserError(f"--cores: {cores} is not a number of cores, or `all`.")
    if profile == "slurm":
        require_slurm_extra("snakemake_executor_plugin_slurm")
        profile = str(bundle.PROFILES / profile)
    # Snakemake's own lock outlives a killed run. The workflow locks the output folder in a way that does not.
    options = ["--snakefile", str(bundle.SNAKEFILE), "--nolock", "--rerun-incomplete", "--keep-going"]
    options += ["--profile", profile] if profile else []
    options += ["--cores", cores or "all"] if cores or not profile else []
    os.environ[bundle.CONFIG_VARIABLE] = str(file.resolve())

    import snakemake.cli

    try:
        snakemake.cli.main(options + others)
    except SystemExit as end:
        # Snakemake calls no handler when there is nothing to do.
        if not end.code and not others:
            announce.results(config)
        raise
