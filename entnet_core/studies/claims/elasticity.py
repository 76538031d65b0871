"""Fig. 3: elasticity."""

from typing import Any

import numpy as np
import xarray as xr

from entnet_core.experiments.measures import band_energy
from entnet_core.experiments.theory import UnitCell
from entnet_core.studies.claims.claim import Finding, claim, deviation, dips, falls, largest, listed, series
from entnet_core.studies.restoring import case_of, plan_of, restore


def _linear(dataset: xr.Dataset) -> xr.Dataset:
    return largest(dataset).sel(law="linear")


def _chain_stretches(dataset: xr.Dataset, phi_s: float) -> Any:
    """Of the watched chains at λ = 4, for the linear law, the smallest size and the first seed."""
    network, state = restore(dataset.sel(phi_s=phi_s, N_y=dataset.N_y.min(), law="linear", stretch=4).isel(seed=0))
    return state.chain_stretch[network.watched]


@claim("Fig. 3B", "In the spring lattice, chains along the load stretch by λ, and the others not at all (to 0.001).")
def spring_stretch(periodic_elasticity: xr.Dataset) -> Finding:
    stretch = _chain_stretches(periodic_elasticity, 0)
    along, across = (np.mean(np.abs(stretch - value) < 1e-3) for value in (4, 1))
    return f"at λ = 4, {along:.0%} have Λ = 4 and {across:.0%} have Λ = 1", along + across > 1 - 1e-9


@claim("Fig. 3B, J", "At φs = 0.5 every chain stretches by (λ + 1)/2 (within 5%), and φs = 0.75 behaves alike.")
def uniform_stretch(periodic_elasticity: xr.Dataset) -> Finding:
    half, most = (_chain_stretches(periodic_elasticity, phi_s) for phi_s in (0.5, 0.75))
    found = f"at λ = 4, Λ is {half.min():.2f} to {half.max():.2f}, and {most.min():.2f} to {most.max():.2f}"
    return found, deviation(np.r_[half, most], 2.5) < 0.05


@claim("Fig. 3C", "At a given λ the energy falls with φs up to 0.5, and then saturates (within 5%).")
def energy_saturates(periodic_elasticity: xr.Dataset) -> Finding:
    energy = _linear(periodic_elasticity).band_energy.sel(stretch=4)
    energy = energy / energy.sel(phi_s=0, drop=True)
    saturates = deviation(energy.sel(phi_s=0.75), energy.sel(phi_s=0.5)) < 0.05
    return f"U/U_s at λ = 4: {series(energy, 'phi_s')}", falls(energy.sel(phi_s=[0, 0.25, 0.5]), "phi_s") and saturates


@claim("Fig. 3C", "The energy at failure is lower at φs = 0.25 than for springs, and twice theirs at 0.5 (within 10%).")
def failure_energy(periodic_elasticity: xr.Dataset) -> Finding:
    samples = _linear(periodic_elasticity).drop_dims("stretch").isel(seed=0)
    spring, quarter, half = (
        band_energy(case_of(samples, phi_s=p).sample(), restore(samples.sel(phi_s=p))[1]) for p in (0, 0.25, 0.5)
    )
    found = f"{quarter / spring:.2f} and {half / spring:.2f} times the springs' (N_y = {samples.N_y.item()})"
    return found, quarter < spring and deviation(half / spring, 2) < 0.1


@claim("Fig. 3D", "A periodic network's modulus falls with φs (or stays within 1%).")
def periodic_modulus(periodic_elasticity: xr.Dataset) -> Finding:
    modulus = _linear(periodic_elasticity).modulus.squeeze()
    holds = (modulus.values[1:] < 1.01 * modulus.values[:-1]).all() and modulus[-1] < 0.99 * modulus[0]
    return series(modulus, "phi_s"), holds


@claim("Fig. 3D", "A periodic network's strength first falls with φs, and then rises.")
def periodic_strength(periodic_elasticity: xr.Dataset) -> Finding:
    strength = _linear(periodic_elasticity).strength
    return series(strength, "phi_s"), dips(strength, "phi_s")


@claim("Supplement", "The unit-cell formulas give the modulus, strength and λf (within 5%).")
def unit_cell(periodic_elasticity: xr.Dataset) -> Finding:
    samples = largest(periodic_elasticity)
    laws = plan_of(periodic_elasticity).built_laws
    errors = {
        name: max(
            deviation(samples[name].sel(phi_s=phi_s, law=law), getattr(UnitCell(phi_s, laws[law]), name))
            for phi_s in samples.phi_s.values
            for law in samples.law.values
        )
        for name in ("modulus", "strength", "lambda_f")
    }
    found = "off by at most {:.1%}, {:.1%} and {:.1%}".format(*errors.values())
    return f"{found} (N_y = {samples.N_y.item()})", max(errors.values()) < 0.05


@claim("Fig. 3H, J", "At φs = 0.5 chain stretch scatters more in a random network; at 0.9 it is more uniform again.")
def scatter(periodic_elasticity: xr.Dataset, random_elasticity: xr.Dataset) -> Finding:
    periodic = _chain_stretches(periodic_elasticity, 0.5).std()
    half, most = (_chain_stretches(random_elasticity, phi_s).std() for phi_s in (0.5, 0.9))
    found = f"deviation of Λ at λ = 4: periodic {periodic:.2f}; random {half:.2f} and {most:.2f}"
    return found, periodic < half > most


@claim("Fig. 3I", "The locked fraction falls with φs.")
def locking_falls(random_elasticity: xr.Dataset) -> Finding:
    locked = _linear(random_elasticity).locked_fraction.sel(stretch=4).mean("seed")
    return f"at λ = 4: {series(locked, 'phi_s', '.1%')}", falls(locked, "phi_s")


@claim("Fig. 3I", "No entanglement locks at φs = 0.9.")
def no_locking(random_elasticity: xr.Dataset) -> Finding:
    locked = _linear(random_elasticity).locked_fraction.sel(phi_s=0.9, stretch=4).mean("seed")
    return f"{locked:.1%} are locked at λ = 4", locked == 0


@claim("Fig. 3K", "Stress curves agree from sample to sample (a deviation under 5% of the mean).")
def consistent_stress(random_elasticity: xr.Dataset) -> Finding:
    stress = _linear(random_elasticity).stress.sel(stretch=[2, 3, 4])
    if stress.sizes["seed"] < 2:
        raise KeyError("seed")
    spread = (stress.std("seed", ddof=1) / stress.mean("seed")).max("phi_s")
    return f"at most {listed(spread, '.1%')} at λ = 2, 3, 4", spread.max() < 0.05


@claim("Fig. 3K", "A random network's mean modulus falls with φs.")
def random_modulus(random_elasticity: xr.Dataset) -> Finding:
    modulus = _linear(random_elasticity).modulus.mean("seed")
    return series(modulus, "phi_s"), falls(modulus, "phi_s")


@claim("Fig. 3L", "A random network's mean strength first falls with φs, and then rises.")
def random_strength(random_elasticity: xr.Dataset) -> Finding:
    strength = _linear(random_elasticity).strength.mean("seed")
    return series(strength, "phi_s"), dips(strength, "phi_s")
