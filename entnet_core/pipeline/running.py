"""`entnet run`: Snakemake on the bundled workflow, with its own text kept to its log."""

import contextlib
import logging
import os
from pathlib import Path

from entnet_core.pipeline import announce, bundle, source
from entnet_core.run.cluster.extras import require_slurm_extra
from entnet_core.support.cores import usable_cores
from entnet_core.support.errors import UserError

# Snakemake's options that ask for its text, or for something else than a run.
_ASKING = [
    *("dryrun", "dag", "rulegraph", "filegraph", "d3dag", "summary", "detailed_summary", "lint", "report", "archive"),
    *("list_rules", "list_target_rules", "list_changes", "list_input_changes", "list_params_changes", "list_untracked"),
    *("unlock", "cleanup_metadata", "delete_all_output", "delete_temp_output", "print_compilation"),
]
_CHATTY = ["printshellcmds", "debug", "debug_dag", "verbose", "logger", "quiet", "report_after_run"]


def run(
    file: Path, cores: str | None, jobs: str | None, profile: str | None, others: list[str], strict: bool, verbose: bool
) -> None:
    """`others` are further options and targets for Snakemake."""
    config = source.remember(file)
    for flag, count in (("--cores", cores), ("--jobs", jobs)):
        if count is not None and count not in ("all", "unlimited") and not (count.isdecimal() and int(count) > 0):
            raise UserError(f"{flag}: {count} is not a number of cores, or `all`.")
    if profile == "slurm":
        require_slurm_extra("snakemake_executor_plugin_slurm")
        profile = str(bundle.PROFILES / profile)
    if not (cores or jobs or profile):
        cores = "all"
    if not profile:
        cores, jobs = (str(usable_cores()) if count == "all" else count for count in (cores, jobs))
    # Snakemake's own lock outlives a killed run. The workflow locks the output folder in a way that does not.
    options = ["--snakefile", str(bundle.SNAKEFILE), "--nolock", "--rerun-incomplete", "--keep-going"]
    # Snakemake would take any folder named `default` or `profiles/default` for a profile of this workflow.
    if not any(option.startswith("--workflow-profile") for option in others):
        others = [*others, "--workflow-profile", "none"]
    for flag, value in (("--profile", profile), ("--cores", cores), ("--jobs", jobs)):
        options += [flag, value] if value else []
    # The default scheduler starts a solver's process for each choice among jobs.
    options += [] if profile else ["--scheduler", "greedy"]
    os.environ[bundle.CONFIG_VARIABLE] = str(file.resolve())

    import snakemake.cli

    _, asked = snakemake.cli.parse_args(options + others)
    is_a_run = not any(getattr(asked, name, None) for name in _ASKING)
    if is_a_run and not verbose and not any(getattr(asked, name, None) for name in _CHATTY):
        logging.getLogger("snakemake.logging").addFilter(_keep_to_the_log)
    try:
        snakemake.cli.main(options + others)
    except SystemExit as end:
        # Snakemake calls no handler when there is nothing to do.
        if end.code or not is_a_run:
            raise
    with contextlib.chdir(asked.directory or os.curdir):
        has_failed = announce.results(source.in_force() or config)
    announce.fail_if_strict(has_failed, strict or config.settings.strict)


def _keep_to_the_log(line: logging.LogRecord) -> bool:
    """Snakemake makes its handlers as it starts. The one for the screen is to show only warnings and errors."""
    for handler in logging.getLogger("snakemake.logging").handlers:
        if not isinstance(handler, logging.FileHandler):
            handler.setLevel(logging.WARNING)
    return True
