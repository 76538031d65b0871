"""The `entnet` command."""

import argparse
from pathlib import Path

from entnet_core.pipeline import bundle
from entnet_core.support.errors import UserError, plain_errors
from entnet_core.version import __version__


def main(argv: list[str] | None = None) -> None:
    """Each command imports only what it needs."""
    parser = _parser()
    asked, others = parser.parse_known_args(argv)
    if others and asked.command != "run":
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    with plain_errors():
        if asked.command == "init":
            _init(asked.file)
        elif asked.command == "run":
            from entnet_core.pipeline.running import run

            run(asked.file, asked.cores, asked.jobs, asked.profile, others, asked.strict, asked.verbose)
        elif asked.command == "status":
            from entnet_core.run.status import status_report
            from entnet_core.studies.config.settings import load_config

            print(status_report(load_config(asked.file)))
        elif asked.command == "view":
            from entnet_core.pipeline.viewing import write_viewer

            print(f"Wrote {write_viewer(asked.path, asked.output, asked.sample)}. Open it in a browser.")
        else:
            from entnet_core.studies.config.schema import schema_text

            print(schema_text(), end="")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("entnet", description="How entangled networks stretch and tear.")
    parser.add_argument("--version", action="version", version=f"entnet {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    init = commands.add_parser("init", help="write a commented configuration to start from, and its schema")
    init.add_argument("file", type=Path, nargs="?", default=Path("config.yaml"), help="default: config.yaml")

    epilog = "Other options go to Snakemake, such as -n or --report."
    run = commands.add_parser("run", help="run a configuration", epilog=epilog, allow_abbrev=False)
    run.add_argument("file", type=Path)
    run.add_argument("-c", "--cores", help="how many cores to use (default: all)")
    run.add_argument("-j", "--jobs", help="the same; with a profile, how many jobs at once")
    run.add_argument("--profile", help="slurm, or a Snakemake profile of your own")
    run.add_argument("--strict", action="store_true", help="end with an error if any sample failed")
    run.add_argument("--verbose", action="store_true", help="show Snakemake's own text too")

    commands.add_parser("status", help="show what is done, failed and left").add_argument("file", type=Path)
    view = commands.add_parser("view", help="write one HTML file to explore results or a network")
    view.add_argument("path", type=Path, help="a results folder, a store, or a network's file")
    view.add_argument(
        "-o", "--output", type=Path, help="default: viewer.html in the folder, or beside the store or file"
    )
    view.add_argument(
        "--sample", action="append", default=[], metavar="AXIS=VALUE,…", help="open this sample; may be repeated"
    )
    commands.add_parser("schema", help="print the JSON Schema of a configuration")
    return parser


def _init(file: Path) -> None:
    from entnet_core.studies.config.schema import FILE_NAME, schema_text

    if file.exists():
        raise UserError(f"{file} exists, and is left as it is. Name another file: entnet init FILE")
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_bytes(bundle.DEFAULT_CONFIG.read_bytes())
    if (schema := file.with_name(FILE_NAME)).exists():
        print(f"{schema} exists, and is left as it is. `entnet schema` prints today's.")
    else:
        schema.write_text(schema_text(), encoding="utf-8")
        print(f"Wrote {schema} for your editor.")
    print(f"Wrote {file}. Edit it, and then: entnet run {file}")
