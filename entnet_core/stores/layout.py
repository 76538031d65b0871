"""Where a study's files go under the output folder."""

from pathlib import Path
from typing import NamedTuple


class Layout(NamedTuple):
    output: Path
    study: str

    @classmethod
    def around(cls, work_file: str | Path) -> "Layout":
        """From the path of any file in a study's `work` folder."""
        folder = Path(work_file).parent
        return cls(folder.parent.parent, folder.name)

    @property
    def store(self) -> Path:
        return self.output / f"{self.study}.zarr"

    @property
    def journal(self) -> Path:
        return self.output / "journal" / self.study

    @property
    def figures(self) -> Path:
        return self.output / "figures" / self.study

    @property
    def logs(self) -> Path:
        return self.output / "logs" / self.study

    @property
    def work(self) -> Path:
        """The plan, and the marks by which Snakemake knows which stages are done."""
        return self.output / ".work" / self.study

    @property
    def failures(self) -> Path:
        """The samples that failed in the last run, if any did."""
        return self.logs / "failed.txt"
