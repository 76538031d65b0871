"""Where a study's files go under the output folder."""

from pathlib import Path


class Layout:
    def __init__(self, output: Path, study: str) -> None:
        self.study = study
        self.store = output / f"{study}.zarr"
        self.journal = output / "journal" / study
        self.figures = output / "figures" / study
        self.logs = output / "logs" / study
        self.failures = self.logs / "failed.txt"  # the samples that failed in the last run, if any did
        self.work = output / ".work" / study  # the plan, and the marks by which Snakemake knows which stages are done

    @classmethod
    def around(cls, work_file: str | Path) -> "Layout":
        """From the path of any file in a study's `work` folder."""
        folder = Path(work_file).parent
        return cls(folder.parent.parent, folder.name)
