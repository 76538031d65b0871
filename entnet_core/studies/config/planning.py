"""From a study, and the laws and files that it names, to its plan."""

from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from entnet_core.model.assumptions import spanning_problem
from entnet_core.model.laws.base import Law, slack_problem
from entnet_core.model.laws.polymer import GaussianLaw
from entnet_core.model.network import MAX_NODES, Network
from entnet_core.model.subjects import bond_problem
from entnet_core.samples.files import READING_KEYS, Saved, as_network, read_saved
from entnet_core.samples.strip import NO_STRIP_OF_A_GEL
from entnet_core.studies.inputs import Facts, describe_file, find_file
from entnet_core.studies.laws import BUILT_IN, COVALENT, Content, Variants, content_of, law_from_keys, parse_law
from entnet_core.studies.parsing import check_count, pairs_that_would_do
from entnet_core.studies.plan import Plan
from entnet_core.studies.study import Study
from entnet_core.support.checks import shown, suggestion
from entnet_core.support.errors import UserError, errors_after
from entnet_core.support.keys import axis_problem, name_problem
from entnet_core.topology.beads import FOUND
from entnet_core.topology.bond_checks import default_bond_length


class Planner:
    """Reads each law and each file once. `readings` say which columns of a table were taken, and as what."""

    def __init__(self, named: dict[str, Variants | Law], folders: list[Path]) -> None:
        self._folders = folders
        self.readings: list[str] = []
        self._laws: dict[str, Law] = {}  # by label
        self._labels = {COVALENT: [COVALENT]}  # that each name stands for
        self._listed: dict[str, dict[str, Any]] = {}  # for each label, the values of the keys that had lists
        self._files: dict[str, tuple[Facts, Saved]] = {}
        for name, variants in ({name: parse_law({"kind": kind}) for name, kind in BUILT_IN.items()} | named).items():
            with _at(f"laws.{name}"):
                self._add_law(name, variants)

    def plan(self, name: str, study: Study) -> Plan:
        if study.needs() == "strip" and study.keys.family.is_cured:
            raise UserError(f"studies.{name}: {NO_STRIP_OF_A_GEL}")
        with _at(f"studies.{name}.file"):
            files = {file: self._file(file, study.keys.values) for file in study.keys.values.get("file", [])}
        # A fibre's law would leave a polymer's coils slack.
        is_coiled = study.has_law and any(facts["is_gel"] for facts, _ in files.values())
        with _at(f"studies.{name}.law"):
            labels = self._labels_of(
                ["freely_jointed"] if is_coiled and "law" not in study.model_fields_set else study.law
            )
        study = study.model_copy(update={"law": labels})
        with _at(f"studies.{name}"):
            check_count(study)
        with _at(f"studies.{name}.law"):
            laws = {label: self._content(label, study) for label in labels}
        described = {file: facts for file, (facts, _) in files.items()}
        plan = Plan(name, study, laws, described, 1, self._coordinates(labels))
        with _at(f"studies.{name}"):
            nodes = max(size.nodes for size, _ in plan.sizes)
        _check_size(plan, nodes)
        for file, (facts, saved) in files.items():
            with _at(f"studies.{name}.file: {file}"):
                _check_file(plan, file, facts, saved)
        return plan

    def _content(self, label: str, study: Study) -> Content:
        if label in self._laws:
            if study.needs_coils and (problem := slack_problem(self._laws[label], label)):
                raise ValueError(problem)
            breaks_a_gel = study.breaks_chains and study.keys.family.is_cured
            if breaks_a_gel and (problem := bond_problem(self._laws[label])):
                if isinstance(self._laws[label], GaussianLaw):
                    raise ValueError(problem)
                with errors_after(f"{label} needs `backbone` and `break_force`, or else takes covalent's. But "):
                    _check_covalent(study)
            return content_of(self._laws[label])
        _check_covalent(study)
        return {"kind": COVALENT}

    def _add_law(self, name: str, variants: Variants | Law) -> None:
        if isinstance(variants, Law):
            self._laws[name] = variants
            self._labels[name] = [name]
            return
        if problem := name_problem(name):
            raise ValueError(problem)
        self._labels[name] = variants.labels(name)
        for label, keys in zip(self._labels[name], variants.each, strict=True):
            law = self._laws[label] = law_from_keys(keys, self._folders)
            self._listed[label] = {key: getattr(keys, key) for key in variants.listed}
            if reading := getattr(law, "reading", None):
                self.readings.append(f"laws.{label}: from {keys.model_dump()['file']}, read {reading}.")

    def _labels_of(self, names: list[str]) -> list[str]:
        for name in names:
            if name not in self._labels and name not in self._laws:
                raise ValueError(f"{shown(name)} is unknown. {suggestion(name, self._labels)}")
        labels = [label for name in names for label in self._labels.get(name, [name])]
        if problem := axis_problem(labels):
            raise ValueError(problem)
        return labels

    def _coordinates(self, labels: list[str]) -> dict[str, list[float | None]]:
        """Each number that some law had a list of. Another law gives its own value, if it has such a key."""
        listed = [self._listed.get(label, {}) for label in labels]
        keys = dict.fromkeys(key for values in listed for key, value in values.items() if not isinstance(value, str))
        laws = list(zip(listed, map(self._laws.get, labels), strict=True))
        return {key: [values.get(key, getattr(law, key, None)) for values, law in laws] for key in keys}

    def _file(self, file: str, keys: dict[str, list[Any]]) -> tuple[Facts, Saved]:
        edges = find_file(keys["edges"][0], self._folders) if "edges" in keys else None
        reading = {key: keys[key][0] for key in READING_KEYS if key in keys}
        if "topology" in reading:
            reading["topology"] = str(find_file(reading["topology"], self._folders))
        arguments = find_file(file, self._folders), edges, reading
        frames = keys.get("frame", [0])
        for frame in {min(frames), max(frames)} - {frames[0]}:  # if these are there, all are
            read_saved(*arguments[:2], **reading | {"frame": frame})
        if repr(arguments) not in self._files:
            self._files[repr(arguments)] = describe_file(*arguments)
        return self._files[repr(arguments)]


def _check_covalent(study: Study) -> None:
    for cell in study.keys.cells():
        study.keys.at(cell).covalent_law()  # which says so if there is none


def _check_size(plan: Plan, nodes: int) -> None:
    values = plan.study.keys.values
    if nodes <= MAX_NODES:
        return
    if "N_y" in values and "aspect_ratio" in values:
        cause = f".N_y: {max(values['N_y'])} at aspect_ratio {max(values['aspect_ratio']):g} makes"
    else:
        cause = ": its largest sample has"
    raise UserError(f"studies.{plan.name}{cause} {nodes:,} nodes, past the limit of {MAX_NODES:,}.")


def _check_file(plan: Plan, file: str, facts: Facts, saved: Saved) -> None:
    """Refuse now what would fail in every sample: build the file's plainest one."""
    study, values = plan.study, plan.study.keys.values
    if study.needs() == "beads" and isinstance(saved, Network):
        raise ValueError("primitive paths need a simulation's beads, and this file has none.")
    has_hooks = study.needs() == "beads" or FOUND in values["entanglements"]
    if has_hooks and not isinstance(saved, Network) and saved._strands.nodes.shape[1] == 2:
        raise ValueError("the beads lie in a plane, where strands cannot hook round each other.")
    if study.needs() == "beads":
        return
    if isinstance(saved, Network) and not any("strands" in other for other in plan.files.values()):
        for key in ("entanglements", "bond_length"):
            if any(values.get(key, [])):
                raise ValueError(f"`{key}` is for the beads of a LAMMPS file, and this has none.")
    if study.needs() == "box" and not facts["has_box"]:
        raise ValueError(f"{study.kind} needs a periodic box, and this has none. {pairs_that_would_do(study)}")
    if study.needs() == "box" and (problem := spanning_problem(as_network(saved))):
        raise ValueError(problem)
    if not isinstance(saved, Network) and "bond_length" not in values:
        default_bond_length(saved._strands, file)
    family = plan.family({"file": file, "entanglements": 0, "dilution": 0, "phi_s": max(values["phi_s"])}, saved)
    if study.needs() == "strip":
        family.sample(0).network(notch=study.has_notch())
    else:
        family.whole(0)


def _at(key: str) -> AbstractContextManager[None]:
    return errors_after(f"{key}: ", UserError)
