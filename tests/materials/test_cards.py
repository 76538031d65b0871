"""Each card, read as its program's manual says that the program reads it, gives the material's stress."""

from functools import cache, partial
from xml.etree import ElementTree

import numpy as np
import pytest

pytestmark = pytest.mark.xdist_group("material")
MODELS = ["neo_hooke", "mooney_rivlin", "yeoh", "arruda_boyce", "ogden"]


def in_invariants(stretches, first, second=0):
    """Σ cᵢ·(I₁ − 3)ⁱ + c·(I₂ − 3)"""
    excess = (stretches**2).sum(axis=0) - 3
    return sum(c * excess**k for k, c in enumerate(first, 1)) + second * ((stretches**-2).sum(axis=0) - 3)


def in_powers(stretches, factors, exponents):
    """Σ cᵢ·(λ₁^αᵢ + λ₂^αᵢ + λ₃^αᵢ − 3)"""
    return sum(c * ((stretches**alpha).sum(axis=0) - 3) for c, alpha in zip(factors, exponents, strict=True))


def eight_chains(stretches, mu, links):
    first = (stretches**2).sum(axis=0)
    series = enumerate([1 / 2, 1 / 20, 11 / 1050, 19 / 7000, 519 / 673750], 1)
    return mu * sum(c / links ** (k - 1) * (first**k - 3**k) for k, c in series)


def read_abaqus(card):
    """Each reader returns the energy as a function of the three stretches, and the bulk modulus."""
    material, keyword, *lines = (line for line in card.splitlines() if not line.startswith("**"))
    assert material == "*MATERIAL, NAME=entnet"
    rows = [[float(value) for value in line.split(",")] for line in lines]
    assert [len(row) for row in rows[:-1]] == [8] * (len(rows) - 1)
    match keyword.removeprefix("*HYPERELASTIC, "), [value for row in rows for value in row]:
        case "NEO HOOKE", [c10, d]:
            return partial(in_invariants, first=[c10]), 2 / d
        case "MOONEY-RIVLIN", [c10, c01, d]:
            return partial(in_invariants, first=[c10], second=c01), 2 / d
        case "YEOH", [c10, c20, c30, d, 0, 0]:
            return partial(in_invariants, first=[c10, c20, c30]), 2 / d
        case "ARRUDA-BOYCE", [mu, locking, d]:
            return partial(eight_chains, mu=mu, links=locking**2), 2 / d
        case "OGDEN, N=3", [*pairs, d, 0, 0]:
            mu, alpha = np.reshape(pairs, (3, 2)).T
            return partial(in_powers, factors=2 * mu / alpha**2, exponents=alpha), 2 / d


def read_ansys(card):
    table, *lines = (line for line in card.splitlines() if not line.startswith("!"))
    constants = []
    for command, start, *values in (line.split(",") for line in lines):
        assert (command, int(start), len(values) <= 6) == ("TBDATA", len(constants) + 1, True)
        constants += map(float, values)
    match table.removeprefix("TB,HYPER,1,1,"), constants:
        case ",NEO", [mu, d]:
            return partial(in_invariants, first=[mu / 2]), 2 / d
        case "2,MOONEY", [c10, c01, d]:
            return partial(in_invariants, first=[c10], second=c01), 2 / d
        case "3,YEOH", [c10, c20, c30, d, 0, 0]:
            return partial(in_invariants, first=[c10, c20, c30]), 2 / d
        case ",BOYCE", [mu, locking, d]:
            return partial(eight_chains, mu=mu, links=locking**2), 2 / d
        case "3,OGDEN", [*pairs, d, 0, 0]:
            mu, alpha = np.reshape(pairs, (3, 2)).T
            return partial(in_powers, factors=mu / alpha, exponents=alpha), 2 / d


def read_comsol(card):
    values = {}
    for name, value, description in (line.split(" ", 2) for line in card.splitlines() if not line.startswith("%")):
        assert value.endswith("[MPa]") != name.startswith(("alpha", "Nseg"))
        values[name], model = float(value.removesuffix("[MPa]")), description.strip('"').split(":")[0]
    match model, values:
        case "Neo-Hookean", {"mu": mu}:
            energy = partial(in_invariants, first=[mu / 2])
        case "Mooney-Rivlin, two parameters", {"C10": c10, "C01": c01}:
            energy = partial(in_invariants, first=[c10], second=c01)
        case "Yeoh", {"c1": c1, "c2": c2, "c3": c3}:
            energy = partial(in_invariants, first=[c1, c2, c3])
        case "Arruda-Boyce", {"mu0": mu, "Nseg": links}:
            energy = partial(eight_chains, mu=mu, links=links)
        case "Ogden", _:
            mu, alpha = (np.array([values[f"{name}{k}"] for k in (1, 2, 3)]) for name in ("mu", "alpha"))
            energy = partial(in_powers, factors=mu / alpha, exponents=alpha)
    return energy, values["kappa"]


def read_febio(card):
    material = ElementTree.fromstring(card)
    values = {element.tag: float(element.text) for element in material}
    match material.get("type"), values:
        case "Mooney-Rivlin", {"c1": c1, "c2": c2}:
            energy = partial(in_invariants, first=[c1], second=c2)
        case "Yeoh", {"c1": c1, "c2": c2, "c3": c3}:
            energy = partial(in_invariants, first=[c1, c2, c3])
        case "Arruda-Boyce", {"mu": mu, "N": links}:
            energy = partial(eight_chains, mu=mu, links=links)
        case "Ogden", _:
            c, m = (np.array([values[f"{name}{k}"] for k in (1, 2, 3)]) for name in "cm")
            energy = partial(in_powers, factors=c / m**2, exponents=m)
    return energy, values["k"]


READERS = {"abaqus": read_abaqus, "ansys": read_ansys, "comsol": read_comsol, "febio": read_febio}


@pytest.fixture(scope="module")
def form_of(rubber):
    return cache(lambda model: rubber.hyperelastic(model, up_to=2.5))


def at_strains(energy, x, y):
    return energy(np.exp([x, y, -x - y]))


NOT_IN_FEBIO = [("febio", "yeoh"), ("febio", "arruda_boyce")]


@pytest.mark.parametrize(("program", "model"), NOT_IN_FEBIO)
def test_a_card_that_its_program_would_miscompute_is_refused(form_of, program, model):
    with pytest.raises(ValueError, match="would not give our stress"):
        form_of(model).card(program)


@pytest.mark.parametrize(("program", "model"), [(p, m) for p in READERS for m in MODELS if (p, m) not in NOT_IN_FEBIO])
def test_a_card_gives_our_stress_to_its_stated_error(rubber, form_of, program, model):
    card = form_of(model).card(program, unit="MPa", bulk_modulus="2 GPa")
    energy, bulk_modulus = READERS[program](card)
    errors, x, h = [], np.log(np.linspace(1.002, 2.5, 300)), 1e-4
    for loading, power in (("uniaxial", -0.5), ("planar", 0), ("biaxial", 1)):
        slope = (at_strains(energy, x + h, power * x) - at_strains(energy, x - h, power * x)) / (2 * h)
        errors.append(1e6 * slope / np.exp(x) / rubber.curve(loading, np.exp(x)) - 1)
    assert np.abs(errors).max() == pytest.approx(form_of(model).error, abs=1e-3)
    assert form_of(model).error < (0.01 if model == "ogden" else 0.25)
    assert bulk_modulus == pytest.approx(2000)
    assert all(words in card for words in ("Stress in MPa", "bulk modulus of 2000", f"{form_of(model).error:.2%}"))


@pytest.mark.parametrize("model", MODELS)
def test_a_card_is_stable_in_druckers_sense(form_of, model):
    energy = partial(at_strains, read_abaqus(form_of(model).card("abaqus"))[0])
    points, turns = np.random.default_rng(2).uniform(-0.45, 0.9, (2, 500)), np.linspace(0, np.pi, 500)
    step = 0.01 * np.array([np.cos(turns), np.sin(turns)])
    assert (energy(*points + step) + energy(*points - step) > 2 * energy(*points)).all()


@pytest.mark.parametrize("model", MODELS)
def test_the_coefficients_are_abaquss(form_of, model):
    first_row = form_of(model).card("abaqus").split("*HYPERELASTIC")[1].splitlines()[1].split(",")
    coefficients = list(form_of(model).coefficients.values())
    assert [float(value) for value in first_row[: len(coefficients)]] == pytest.approx(coefficients)


@pytest.mark.parametrize("model", MODELS)
def test_a_name_stays_text(form_of, model):
    form, name = form_of(model), 'gel "A", <1>\n*STEP $ /EXIT -->'
    for program, sign in (("abaqus", "**"), ("calculix", "**"), ("ansys", "!"), ("comsol", "%")):
        plain, named = (form.card(program, name=one).splitlines() for one in ("gel_A_1_STEP_EXIT_--", name))
        assert [line for line in named if not line.startswith(sign)] == [
            line for line in plain if not line.startswith(sign)
        ]


def test_febio_gets_plain_utf_8_and_no_entity(form_of):
    card = form_of("ogden").card("febio", name='PEG 5 µm "A" <&>')
    assert "&" not in card
    assert ElementTree.fromstring(card).get("name").startswith("PEG 5 µm 'A'")
