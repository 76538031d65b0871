"""Fig. 4 A–F: the fracture of periodic networks."""

import xarray as xr

from entnet_core.studies.claims.claim import (
    LAWS,
    Finding,
    claim,
    deviation,
    falls,
    largest,
    listed,
    rises,
    series,
    toughness,
)

_ENTANGLED = [0.25, 0.5, 0.75]


def concentration(dataset: xr.Dataset) -> Finding:
    """Whether U₁/U∞ is lower for the nonlinear law at each φs, and lower at the last φs than at the first."""
    tip = largest(dataset).layer_energy.sel(layer=1).mean("seed")
    holds = falls(tip, "law") and falls(tip.isel(phi_s=[0, -1]), "phi_s")
    return f"U₁/U∞: {series(tip, 'phi_s')}", holds


@claim("Fig. 4D", "Nonlinearity and entanglements each reduce the energy concentration at the tip.")
def less_concentration(periodic_fracture: xr.Dataset) -> Finding:
    return concentration(periodic_fracture)


@claim("Fig. 4C, E", "λc, and with it the far field's stretch, rises with φs and with nonlinearity.")
def critical_stretch_rises(periodic_fracture: xr.Dataset) -> Finding:
    stretch = largest(periodic_fracture).lambda_c
    return series(stretch, "phi_s"), rises(stretch, "phi_s") and rises(stretch, "law")


@claim("Fig. 4F", "Γ0 rises with φs.")
def toughness_rises(periodic_fracture: xr.Dataset) -> Finding:
    gamma0 = toughness(largest(periodic_fracture))
    return f"Γ0/U_chain: {series(gamma0, 'phi_s')}", rises(gamma0, "phi_s")


def _converges(dataset: xr.Dataset, law: str, phi_s: list[float], rows: int, final: int = 240) -> Finding:
    gamma0 = dataset.gamma0.sel(law=law, phi_s=phi_s)
    change = gamma0.sel(N_y=final) / gamma0.sel(N_y=rows) - 1
    return f"from {rows} to {final} rows it changes by {listed(change, '+.1%')}", abs(change).max() < 0.05


@claim("Supplement", "For linear springs Γ0 converges in about 10 rows (within 5%).")
def linear_springs_converge(size_convergence: xr.Dataset) -> Finding:
    return _converges(size_convergence, "linear", [0], 12)


@claim("Supplement", "For linear entangled chains Γ0 converges in about 100 rows (within 5%).")
def linear_chains_converge(size_convergence: xr.Dataset) -> Finding:
    return _converges(size_convergence, "linear", _ENTANGLED, 100)


@claim("Supplement", "For nonlinear springs Γ0 converges in about 50 rows (within 5%).")
def nonlinear_springs_converge(size_convergence: xr.Dataset) -> Finding:
    return _converges(size_convergence, "nonlinear", [0], 52)


@claim("Supplement", "For nonlinear entangled chains Γ0 converges in about 240 rows (within 5% of 160 rows).")
def nonlinear_chains_converge(size_convergence: xr.Dataset) -> Finding:
    return _converges(size_convergence, "nonlinear", _ENTANGLED, 160)


def _wide_enough(dataset: xr.Dataset, phi_s: float, ratios: list[float]) -> Finding:
    stretch = dataset.lambda_c.sel(phi_s=phi_s, N_y=20, law=LAWS)
    at_ratio = stretch.sel(aspect_ratio=xr.DataArray(ratios, {"law": LAWS}))
    widest = stretch.sel(aspect_ratio=8, drop=True)
    found = f"linear and nonlinear are {listed(at_ratio / widest - 1, '+.2%')} from their values at 8"
    return found, deviation(at_ratio, widest) < 0.01


@claim("Supplement", "For springs λc converges at an aspect ratio of 1 (within 1%).")
def springs_need_no_width(aspect_convergence: xr.Dataset) -> Finding:
    return _wide_enough(aspect_convergence, 0, [1, 1])


@claim("Supplement", "At φs = 0.5 λc converges at an aspect ratio of 3 if linear, and 4 if nonlinear (within 1%).")
def chains_need_width(aspect_convergence: xr.Dataset) -> Finding:
    return _wide_enough(aspect_convergence, 0.5, [3, 4])


@claim("Supplement", "A larger β raises the far field's stretch at crack initiation.")
def beta_raises_stretch(nonlinearity: xr.Dataset) -> Finding:
    laws = [f"beta_{beta}" for beta in (0.5, 0.6, 0.7, 0.8)]
    stretch = nonlinearity.lambda_c.sel(law=laws, phi_s=0.75, N_y=nonlinearity.N_y.max())
    return f"λc = {listed(stretch)} for β = 0.5 to 0.8 (N_y = {stretch.N_y.item()})", rises(stretch, "law")
