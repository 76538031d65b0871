"""A recipe that cannot be is refused, and in a study is NaN."""

import pytest

import entnet_core as en

STARS = {"linking": "stars", "strands": 400}
FIRST = {"polymer": "PDMS", "strand_mass": 6000, "strands": 100, "swelling": 2}


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: en.cure("PDMS", 12e3, strands=200, sol_fraction=0.9), "sol_fraction"),
        (lambda: en.cure("PEG", 1e4, concentration=0.025, conversion=0.999, **STARS), "conversion: it reaches"),
        (lambda: en.cure("PDMS", 12e3, strands=100).swollen(0.5), "volume fraction"),
        (lambda: en.cure("PDMS", 12e3, within=en.cure("PDMS", 12e3, strands=100)), "fraction above 1"),
        (lambda: en.cure("PEG", 1e4, concentration=0.01, conversion=0.8, **STARS), "far below overlap"),
        (lambda: en.cure("PDMS", {800: 0.999, 1e6: 0.001}, strands=200), "the blend's long strands"),
        (lambda: en.cure("polystyrene", 2e4, temperature=298, strands=100), "is a glass"),
        (lambda: en.cure("PAAm", crosslinker="2.6 %C", strands=100), "is a glass.*give its `concentration`"),
        (lambda: en.fit_material(([1.1, 1.2, 1.3, 1.4], [3e3, 5e3, 7e3, 9e3]), "PAAm"), "give its `concentration`"),
        (lambda: en.cure("PDMS", 2e4, concentration="20 wt%", strands=100), "water"),
        (lambda: en.shear_modulus(en.cure("PEG", 2000, strands=100).swollen(1000)), "breaking"),
        (lambda: en.Strip(en.cure("PDMS", 2000, strands=300), (2, 1, 1)), "fracture_threshold"),
    ],
)
def test_what_cannot_be_is_refused(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_in_a_sweep_it_is_nan_with_its_cause():
    keys = {"sample": "recipe", "polymer": "PEG", "strand_mass": 1e4, "conversion": 0.8, "progress": False}
    with pytest.warns(en.ConvergenceWarning, match="1 failed"):
        store = en.run_study(kind="bulk", concentration=[0.01, 0.1], stretch=[2, 60], **keys, **STARS).squeeze()
    assert store.shear_modulus.notnull().values.tolist() == [False, True]
    assert "far below overlap" in str(store.attrs["failures"])
    assert store.nominal_stress.sel(concentration=0.1).notnull().values.tolist() == [True, False]


def test_a_narrow_box_says_so():
    with pytest.warns(en.AssumptionWarning, match="less than a coil"):
        en.cure("PDMS", 2e5, strands=20)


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
