"""A cure that is not what was asked for says so, in a call and in a study."""

import pytest

import entnet_core as en

STARS = {"linking": "stars", "strands": 400}
FIRST = {"polymer": "PDMS", "strand_mass": 6000, "strands": 100, "swelling": 2}


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: en.cure("PDMS", 12e3, strands=200, sol_fraction=0.9), r"sol_fraction: it is 0\.\d+, not 0.9"),
        (lambda: en.cure("PEG", 1e4, concentration=0.025, conversion=0.999, **STARS), "conversion: it reaches"),
        (lambda: en.cure("PDMS", 12e3, strands=100).swollen(0.5), "volume fraction of 2"),
        (lambda: en.cure("PDMS", 12e3, within=en.cure("PDMS", 12e3, strands=100)), "volume fraction above 1"),
        (lambda: en.cure("PDMS", 2e5, strands=20), "less than a strand's coil"),
        (lambda: en.cure("PEG", 1e4, concentration=0.01, conversion=0.8, **STARS), "far below overlap"),
    ],
)
def test_each_miss_is_named(call, words):
    with pytest.warns(en.AssumptionWarning, match=words):
        call()


@pytest.mark.parametrize(("first", "second", "left"), [(0.3, 1, "second"), (1, 0.3, "first")])
def test_the_part_of_a_double_network_that_gels_is_the_sample(first, second, left):
    keys = {"sample": "recipe", "polymer": "PDMS", "strand_mass": 6000, "concentration": 0.5, "law": "gaussian"}
    with pytest.warns(en.AssumptionWarning, match=f"does not gel.*The {left} network stands alone"):
        study = en.run_study(
            kind="bulk", conversion=second, within=FIRST | {"conversion": first}, progress=False, **keys
        )
    alone = en.cure("PDMS", 6000, strands=100, concentration=1 if left == "first" else 0.5)
    expected = en.shear_modulus(alone.swollen(2) if left == "first" else alone, en.GaussianLaw())
    assert study.shear_modulus.item() == pytest.approx(expected, rel=1e-6)
