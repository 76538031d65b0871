"""Which samples an earlier entnet may have got wrong. Their keys differ from its keys, so its records are not used.

`plan.ALGORITHM` does the same for all samples at once, and would cost users the sweeps that were right.
"""

from typing import Any

from entnet_core.plans.inputs import Facts
from entnet_core.plans.study import Study

_REPORTING_FORCES = ("bulk", "elasticity", "network")
_FLOPPY = ("honeycomb", "kagome", "voronoi")


def corrections(study: Study, cell: dict[str, Any], files: dict[str, Facts]) -> list[str]:
    """Those that bear on the samples with these values of the family's keys; none for most."""
    found, facts = [], files.get(cell.get("file", ""), {})
    is_polymer = study.sample == "end_linked" or facts.get("is_gel")
    may_be_slack = cell.get("dilution") or study.sample in _FLOPPY or (study.kind == "bulk" and not is_polymer)
    if study.kind in _REPORTING_FORCES and may_be_slack:
        found.append("forces of slack networks")
    if "strands" in facts:
        found.append("side groups, flat networks and free ends of LAMMPS files")
    if study.sample == "end_linked" and cell["entanglements"] and cell["conversion"] < 1:
        found.append("free ends slip out")
    if "strands" in facts:
        found.append("kinks, rings, walls and columns of simulations' files")
    if study.sample == "recipe" and (cell.get("within") or cell["swelling"] != 1):
        found.append("the tubes of swollen and double networks, and a part that does not gel")
    if cell.get("dilution") and (facts.get("has_tube") or cell.get("entanglements") == "found"):
        found.append("the tube of a diluted network")
    return found + study.corrections(cell)
