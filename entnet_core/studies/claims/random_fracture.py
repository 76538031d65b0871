"""Fig. 5: the fracture of random networks."""

import numpy as np
import xarray as xr

from entnet_core.experiments.theory import tip_length_probability
from entnet_core.studies.claims.claim import LAWS, Finding, claim, largest, listed, rises, series, toughness
from entnet_core.studies.claims.periodic_fracture import concentration


@claim("Fig. 5C", "Nonlinearity and entanglements each reduce the mean energy concentration at the tip.")
def less_concentration(random_fracture: xr.Dataset) -> Finding:
    return concentration(random_fracture)


@claim("Fig. 5D, E", "The mean Γ0 rises with φs.")
def toughness_rises(random_fracture: xr.Dataset) -> Finding:
    gamma0 = toughness(largest(random_fracture)).mean("seed")
    return f"Γ0/U_chain: {series(gamma0, 'phi_s')}", rises(gamma0, "phi_s")


@claim("Fig. 5D, E", "A random network can be much tougher than the periodic one of the same φs (by half).")
def beats_periodic(random_fracture: xr.Dataset, periodic_fracture: xr.Dataset) -> Finding:
    gamma0 = largest(random_fracture).gamma0.sel(phi_s=0.5).max("seed")
    ratio = gamma0 / periodic_fracture.gamma0.sel(phi_s=0.5, N_y=gamma0.N_y, law=LAWS)
    return f"at φs = 0.5 the toughest has {listed(ratio, '.2f')} times its Γ0 (linear, nonlinear)", ratio.min() > 1.5


@claim("Fig. 5D, E", "The spread of Γ0 widens with φs.")
def spread_widens(random_fracture: xr.Dataset) -> Finding:
    spread = toughness(largest(random_fracture)).std("seed")
    return f"deviation of Γ0/U_chain: {series(spread, 'phi_s', '.2g')}", rises(spread, "phi_s")


@claim("Fig. 5F", "Γ0 grows with l_tip, and ever more slowly.")
def long_tips_are_tough(random_fracture: xr.Dataset) -> Finding:
    samples = largest(random_fracture)
    bins = [(samples.l_tip >= low) & (samples.l_tip < 4 * low) for low in (1, 4, 16, 64)]
    if not all(chosen.any() for chosen in bins):
        raise KeyError("l_tip")
    gamma0, length = (
        xr.concat([values.where(chosen).median(["phi_s", "seed"]) for chosen in bins], "bin").transpose("law", "bin")
        for values in (toughness(samples), samples.l_tip)
    )
    slows = rises(-gamma0.diff("bin") / length.diff("bin"), "bin")
    return f"median Γ0/U_chain for l_tip from 1, 4, 16 and 64: {listed(gamma0)}", rises(gamma0, "bin") and slows


@claim("Fig. 5G", "l_tip follows the paper's formula (Kolmogorov's test at 1%, for each φs up to 0.9).")
def tip_length(random_fracture: xr.Dataset) -> Finding:
    from scipy.stats import kstwo

    length = largest(random_fracture).l_tip.sel(law="linear")
    lengths = np.arange(1, length.max() + 1)
    distance = xr.zeros_like(length.phi_s, float)
    for k, found in enumerate(length.transpose("phi_s", "seed")):
        expected = tip_length_probability(found.phi_s.item(), lengths).cumsum()
        distance[k] = np.abs((found.values[:, None] <= lengths).mean(axis=0) - expected).max()
    limit = kstwo.isf(0.01, length.sizes["seed"])
    found = f"distance {series(distance, 'phi_s', '.2f')}, against {limit:.2f}"
    return found, distance.where(distance.phi_s <= 0.9).max() < limit
