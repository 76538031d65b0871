"""How fast the chain at a crack's tip stretches, as measured in a store and as the paper predicts."""

import numpy as np
import xarray as xr

from entnet_core.drawing.statistics import mean_and_margin
from entnet_core.experiments.theory import tip_slope
from entnet_core.model.laws.power import LinearLaw, PowerLaw
from entnet_core.studies.restoring import plan_of


def tip_slopes(dataset: xr.Dataset) -> xr.Dataset:
    """For a crack-opening store's power laws: the `measured` slope at the largest stretches, and the `predicted`."""
    laws = plan_of(dataset).built_laws.items()
    exponents = {name: getattr(law, "exponent", 1) for name, law in laws if isinstance(law, LinearLaw | PowerLaw)}
    names = sorted((name for name in np.atleast_1d(dataset.law) if name in exponents), key=exponents.__getitem__)
    dataset = dataset if "law" in dataset.dims else dataset.expand_dims("law")
    chosen = dataset.sel(law=names).sortby("stretch").compute()
    exponent = xr.DataArray([exponents[name] for name in names], {"law": chosen.law})
    rise = chosen.tip_stretch.isel(stretch=-1) - chosen.tip_stretch.isel(stretch=max(-2, -chosen.sizes["stretch"]))
    measured = mean_and_margin(rise / (np.ptp(chosen.stretch.values[-2:]) or np.nan))[0]
    predicted = tip_slope(chosen.N_y - 1, mean_and_margin(chosen.alpha)[0], exponent, chosen.phi_s > 0)
    predicted = predicted.where(chosen.phi_s.isin([0, 0.5]))
    return xr.Dataset({"measured": measured, "predicted": predicted, "exponent": exponent})
