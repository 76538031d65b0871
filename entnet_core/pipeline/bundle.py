"""The workflow and the configurations that ship with the package."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]

# A wheel holds them inside the package; a clone, beside it.
ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent
SNAKEFILE = ROOT / "workflow" / "Snakefile"
PROFILES = ROOT / "workflow" / "profiles"
DEFAULT_CONFIG = ROOT / "config" / "config.yaml"

# How `entnet run` names its file to the workflow and its jobs. Snakemake's own --configfile reads only UTF-8.
CONFIG_VARIABLE = "ENTNET_CONFIG"
