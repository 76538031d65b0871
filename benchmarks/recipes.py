"""From a recipe to a modulus, beside pylimer-tools; and a tensile test and a tearing, beside single solves."""

from collections.abc import Iterator
from importlib.util import find_spec

import numpy as np

import entnet_core as en
from benchmarks.boxes import silenced
from benchmarks.report import Row, timed

PDMS, KUHN_LENGTHS, CONVERSION = en.Polymer.named("PDMS"), 39, 0.95  # 12 kg/mol


def _modulus(strands: int) -> float:
    rubber = en.cure(PDMS, KUHN_LENGTHS * PDMS.kuhn_mass, strands=strands, conversion=CONVERSION)
    return en.shear_modulus(rubber, en.GaussianLaw())


def _pylimer_modulus(strands: int) -> float:
    """In its units, the Kuhn length is 1."""
    from pylimer_tools_cpp import MCUniverseGenerator, MEHPForceBalance2

    volume, b = strands * KUHN_LENGTHS * PDMS.kuhn_volume, PDMS.kuhn_length
    generator = MCUniverseGenerator(*[volume ** (1 / 3) / b] * 3)
    generator.set_seed(0)
    generator.set_mean_squared_bead_distance(1.0)
    generator.config_nr_of_mc_steps(0)
    generator.add_crosslinkers(strands // 2, 4)
    generator.add_strands(strands, [KUHN_LENGTHS - 1] * strands)
    generator.use_zscore_max_distance(3.0, 1.0)
    generator.link_strands_to_conversion(CONVERSION)
    links = round(PDMS.entanglement_modulus * volume / (PDMS.force * b) * CONVERSION**4)
    balance = MEHPForceBalance2(
        generator.get_universe(),
        links,
        upper_sampling_cutoff=2.27,
        same_strand_cutoff=0,
        entanglements_as_springs=False,
    )
    balance.run_force_relaxation()
    return float(np.sum(balance.get_gamma_factors(1.0)) * PDMS.force * b / volume)


def recipes() -> Iterator[Row]:
    _modulus(3000)
    (small, ours), (large, _) = timed(_modulus, 10_000), timed(_modulus, 100_000)
    yield Row(
        "A recipe's modulus with 100,000 strands, against 10,000", f"{large / small:.1f}× the time: {large:.1f} s"
    )
    if find_spec("pylimer_tools") is None:
        yield Row("Against pylimer-tools", "not installed: pip install '.[peers]'")
        return
    with silenced():
        peer, theirs = timed(_pylimer_modulus, 10_000, repeats=1)
    text = f"{peer / small:.0f}× faster: {small:.2f} s against {peer:.1f} s"
    text += f"; {ours / 1e3:.0f} kPa against {theirs / 1e3:.0f}"
    yield Row("With 10,000, against pylimer-tools' generator and force balance", text)


def tensile() -> Iterator[Row]:
    gel, law = en.end_linked(10_000, 15, entanglements=2), en.FreelyJointedLaw()
    one, _ = timed(en.relax, gel, law, 3.5, repeats=5)
    whole, test = timed(en.tensile_test, gel, law, 1.01 ** np.arange(260), progress=False, repeats=1)
    assert test.parted
    assert test.converged
    what = "10,000 strands of 15 bonds pulled apart in steps of 1%, against one equilibrium at λ = 3.5"
    yield Row(what, f"{whole / one:.0f}× the time: {whole:.0f} s")
    first, _ = timed(en.critical_stretch, gel, law, repeats=1)
    tearing, growth = timed(en.crack_growth, gel, law, 10, progress=False, repeats=1)
    assert growth.converged
    text = f"{tearing / first:.1f}× the time: {tearing:.0f} s"
    yield Row("Their first ten breaks by `crack_growth`, against one `critical_stretch`", text)
