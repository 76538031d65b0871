"""From a study's keys, which mix those of its experiment and its sample, to a checked `Study`."""

import math
from typing import Any

from entnet_core.studies.registry import SAMPLES, STUDIES
from entnet_core.studies.sample_keys import SampleKeys
from entnet_core.studies.study import Open, Study
from entnet_core.support.checks import shown, suggestion
from entnet_core.support.keys import MAX_SAMPLES
from entnet_core.support.sections import KeyProblem

MAX_VALUES = 500_000_000  # in one variable of a store


def parse_study(content: Any) -> Study:
    kind = STUDIES.of_kind(content)
    content = {key: value for key, value in content.items() if key != "law" or value is not None}
    sample = _sample_name(kind, content)
    family = kind.own_family or SAMPLES.named("sample", sample)
    own = {key: value for key, value in content.items() if key in kind.model_fields}
    if law := (kind.default_law if family.is_cured else None) or family.default_law:
        own.setdefault("law", law)
    known = [*kind.model_fields, *family.model_fields]
    for key, value in content.items():
        if key not in known:
            raise KeyProblem(key, _unknown(key, value, sample, known))
    study = kind.model_validate(own | {"sample": sample})
    for key in own.keys() & {"law", "solver", "push_back"}:
        if not kind.has_law and getattr(study, key) != kind.model_fields[key].default:
            raise KeyProblem(key, f"{study.kind} solves no equilibrium, so this would change nothing.")
    if study.needs() == "box" and not family.is_periodic:
        raise KeyProblem(
            "sample", f"{study.kind} needs a periodic box, which {sample} is not. {pairs_that_would_do(study)}"
        )
    if study.needs() == "recipe" and not family.is_cured:
        raise KeyProblem("sample", f"{study.kind} cures a specimen of its own, so it needs `sample: recipe`.")
    if study.needs_coils and not (family.is_cured or family.is_polymer or "file" in family.model_fields):
        raise KeyProblem("sample", f"{study.kind} needs a 3D box of polymer strands, which {sample} is not.")
    study._keys = SampleKeys.parse(family, {key: value for key, value in content.items() if key not in own})
    _check_keys_apply(study)
    if study.keys.count <= MAX_SAMPLES:
        is_random = [study.keys.at(cell).is_random for cell in study.keys.cells()]  # which checks each combination
        study._is_random = any(is_random)
    check_count(study)
    return study


def pairs_that_would_do(study: Study) -> str:
    boxes = [name for name in SAMPLES.built_in if SAMPLES[name].is_periodic]
    others = [name for name in STUDIES.built_in if name != study.kind and not STUDIES[name].own_family]
    return f"Run {study.kind} on {', '.join(boxes)} (with a box); or on this sample, run {', '.join(others)}."


def _sample_name(kind: type[Study], content: dict[str, Any]) -> Any:
    """Takes `sample` out of the content."""
    if kind.own_family and (extra := sorted(content.keys() & {"sample", "seeds"})):
        others = ", ".join(name for name in STUDIES.built_in if not STUDIES[name].own_family)
        raise KeyProblem(extra[0], f"{content['kind']} has a sample of its own. On others, run {others}.")
    return content.pop("sample", "file" if "file" in content and not kind.own_family else kind.default_sample)


def _unknown(key: str, value: Any, sample: str, known: list[str]) -> str:
    owners = [name for name in SAMPLES.built_in if key in SAMPLES[name].model_fields]
    advice = f"It belongs to `sample: {'` and `'.join(owners)}`, not to {sample}." if owners else suggestion(key, known)
    return f"this key (set to {shown(value)}) is unknown. {advice}"


def _check_keys_apply(study: Study) -> None:
    """A key that would change nothing is a misunderstanding."""
    values = study.keys.values
    is_strip = study.needs() == "strip"
    if "loading" in values and not study.takes_loading:
        raise KeyProblem("loading", f"{study.kind} chooses its own loadings.")
    if "loading" in values and (is_strip or not study.keys.family.is_periodic):
        raise KeyProblem("loading", "it deforms a periodic box, but this study pulls its samples between grips.")
    for key, default in (("repeats", ["1"]), ("margin", None)):
        if values.get(key, default) != default and not is_strip:
            raise KeyProblem(key, "it shapes a strip, but this study takes its samples whole.")


def check_count(study: Study) -> None:
    if study.count > MAX_SAMPLES:
        sizes = " × ".join(f"{len(values)} {name}" for name, values in study.axes().items())
        raise ValueError(f"{sizes} are {study.count:,} samples, past the limit of {MAX_SAMPLES:,} in a study.")
    # Of the dimensions with no set end, layers are known to reach half of the rows.
    layers = max(study.keys.values.get("N_y", [2])) // 2
    inner = {name: layers if isinstance(axis, Open) else len(axis) for name, axis in study.inner_axes().items()}
    values = study.count * max(math.prod(inner[name] for name in one.over) for one in study.variables.values())
    if values > MAX_VALUES:
        raise ValueError(f"a variable would hold {values:,} values, past the limit of {MAX_VALUES:,}.")
