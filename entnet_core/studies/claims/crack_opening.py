"""Fig. 4 G–I: the three regimes of an opening crack."""

import xarray as xr

from entnet_core.studies.claims.claim import LAWS, Finding, claim, deviation, falls, largest, listed, rises, series
from entnet_core.studies.tip_slopes import tip_slopes

_SMALL = [1.01, 1.02]


def _strain_ratio(dataset: xr.Dataset, phi_s: float) -> xr.DataArray:
    """A slack chain may lie anyhow, so the equilibrium leaves its stretch open. It counts as unstrained."""
    small = largest(dataset).sel(phi_s=phi_s, law="linear", stretch=_SMALL)
    return (small.tip_stretch - 1).clip(min=0) / (small.far_stretch - 1)


def _slopes(dataset: xr.Dataset) -> xr.Dataset:
    return tip_slopes(dataset.sel(phi_s=[0, 0.5], law=["p_1", "p_2", "p_3", "p_5"], N_y=dataset.N_y.max()))


@claim("Fig. 4G", "At small stretch a spring lattice's tip stretches like its far field (strains within 10%).")
def no_concentration(crack_opening: xr.Dataset) -> Finding:
    ratio = _strain_ratio(crack_opening, 0)
    return f"tip over far strain: {series(ratio, 'stretch')}", deviation(ratio, 1) < 0.1


@claim("Fig. 4G", "At small stretch an entangled lattice's tip stretches less than its far field (φs = 0.5).")
def deconcentration(crack_opening: xr.Dataset) -> Finding:
    ratio = _strain_ratio(crack_opening, 0.5)
    return f"tip over far strain: {series(ratio, 'stretch')}", ratio.max() < 1


@claim("Fig. 4H", "At intermediate stretch the tip's stretch does not depend on the law (within 2%, up to λ = 1.3).")
def law_is_irrelevant(crack_opening: xr.Dataset) -> Finding:
    tip = largest(crack_opening).tip_stretch.sel(phi_s=[0, 0.5], stretch=[1.1, 1.2, 1.3])
    apart = abs(tip.sel(law="nonlinear") / tip.sel(law="linear") - 1).max("stretch")
    return f"the laws differ by at most {series(apart, 'phi_s', '.1%')}", apart.max() < 0.02


@claim("Fig. 4I", "At large stretch the tip's stretch is linear in λ, for both laws (slopes within 5%).")
def linear_at_last(crack_opening: xr.Dataset) -> Finding:
    rise = largest(crack_opening).tip_stretch.sel(phi_s=[0, 0.5], stretch=[20, 30, 40]).diff("stretch")
    change = rise.sel(stretch=40) / rise.sel(stretch=30) - 1
    return f"from λ = 25 to 35 the slope changes by {series(change, 'phi_s', '+.1%')}", abs(change).max() < 0.05


@claim("Supplement", "That slope grows with the number of rows.")
def slope_grows(crack_opening: xr.Dataset) -> Finding:
    tip = crack_opening.tip_stretch.sel(phi_s=[0, 0.5], law=LAWS).sortby("N_y")
    slope = (tip.sel(stretch=40) - tip.sel(stretch=30)) / 10
    return f"at φs = 0.5: {series(slope.sel(phi_s=0.5), 'N_y')}", rises(slope, "N_y")


def _matches(dataset: xr.Dataset, phi_s: float) -> Finding:
    slopes = _slopes(dataset).sel(phi_s=phi_s)
    found = f"measured {listed(slopes.measured)}; formula {listed(slopes.predicted)}"
    return f"{found} (p = 1, 2, 3, 5, N_y = {slopes.N_y.item()})", deviation(slopes.measured, slopes.predicted) < 0.05


@claim("Fig. 4I", "For power laws the spring lattice's slope is k_s, with α from Γ0 (within 5%).")
def spring_slope(crack_slopes: xr.Dataset) -> Finding:
    return _matches(crack_slopes, 0)


@claim("Fig. 4I", "For power laws the slope at φs = 0.5 is k_e, with α from Γ0 (within 5%).")
def entangled_slope(crack_slopes: xr.Dataset) -> Finding:
    return _matches(crack_slopes, 0.5)


@claim("Fig. 4I", "The slope falls as p grows, and k_e < k_s.")
def slopes_fall(crack_slopes: xr.Dataset) -> Finding:
    slope = _slopes(crack_slopes).measured
    ratio = slope.sel(phi_s=0.5) / slope.sel(phi_s=0)
    return f"k_e/k_s = {listed(ratio, '.2f')} for p = 1, 2, 3, 5", falls(slope, "law") and ratio.max() < 1
