"""Every public name explains itself, and the examples in the docstrings run."""

import dataclasses
import doctest
import inspect
import re
import typing
from functools import cached_property

import pytest

import entnet_core as en

NAMES = {name: getattr(module, name) for module in (en, en.plots) for name in module.__all__ if name != "__version__"}
METHODS = {
    f"{name}.{key}": getattr(kind, key)
    for name, kind in NAMES.items()
    if inspect.isclass(kind) and name != "Chains"
    for base in kind.__mro__
    if base.__module__.startswith("entnet_core.")
    for key in vars(base)
    if not key.startswith(("_", "model_")) and inspect.isroutine(getattr(kind, key, None))
    if not isinstance(vars(base)[key], cached_property)
}
CALLS = {name: one for name, one in NAMES.items() if inspect.isfunction(one)} | METHODS


def described(thing):
    entries = re.findall(r"(?m)^(\**\w+(?:, \w+)*)(?: : .*)?$", inspect.getdoc(thing))
    return {name.strip("*") for entry in entries for name in entry.split(", ")}


@pytest.mark.parametrize("name", CALLS)
def test_a_call_describes_its_parameters_and_its_result_whose_type_is_public(name):
    call = CALLS[name]
    signature = inspect.signature(call)
    assert signature.parameters.keys() - {"self"} <= described(call)
    assert signature.return_annotation is None or "Returns\n---" in inspect.getdoc(call)
    for kind in (signature.return_annotation, *typing.get_args(signature.return_annotation)):
        assert not getattr(kind, "__module__", "").startswith("entnet_core.") or kind in NAMES.values()


@pytest.mark.parametrize("name", [name for name, one in NAMES.items() if inspect.isclass(one)])
def test_a_class_describes_its_fields(name):
    kind = NAMES[name]
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    fields += [*getattr(kind, "_fields", ()), *getattr(kind, "model_fields", ())]
    aliases = {"segment_length", "break_stretch"}  # which `lengths` and the base class describe
    assert {field for field in fields if not field.startswith("_")} - aliases <= described(kind)


@pytest.mark.xdist_group("docs")
@pytest.mark.usefixtures("cracks_run_once")
@pytest.mark.parametrize("name", [name for name, one in (NAMES | METHODS).items() if ">>>" in (one.__doc__ or "")])
def test_an_example_runs(name):
    example = doctest.DocTestParser().get_doctest(inspect.getdoc((NAMES | METHODS)[name]), {"en": en}, name, None, 0)
    assert doctest.DocTestRunner().run(example).failed == 0


def test_tab_finds_the_plots():
    assert {"plots", "extend", "cure"} <= set(dir(en))


def test_an_experiment_takes_a_lattice_a_strip_or_a_network():
    foam, law = en.voronoi(12, 6, 0), en.LinearLaw(2)
    strip = en.Strip(foam)
    assert en.pure_shear(foam, law).lambda_c == en.critical_stretch(strip, law).stretch
    assert en.elasticity(foam, law, [1.5]).energy[0] == pytest.approx(en.relax(strip, law, 1.5).energy)
