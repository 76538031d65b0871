"""Draws the manual's figures of the examples gel.yaml and tearing.yaml, once both have run, and prints its tables."""

from pathlib import Path

import matplotlib.pyplot as plt
import xarray as xr

import entnet_core as en

FIGURES = Path(__file__).parent / "figures"
STRANDS_PER_VOLUME = 0.85 / 50


def gel() -> None:
    study = xr.open_zarr("results/gel/gel.zarr").load()
    for name in ("shear_modulus", "nominal_stress"):
        study[name] = study[name] / STRANDS_PER_VOLUME
    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
    en.plots.plot_curves(study, "shear_modulus", "entanglements", left)
    en.plots.plot_curves(study.sel(stretch=4), "nominal_stress", "entanglements", right)
    # The stress of a neo-Hookean solid is G·(λ − 1/λ²).
    for ax, factor in ((left, 1), (right, 4 - 1 / 4**2)):
        for name, modulus in (("phantom", 0.5), ("affine", 1)):
            ax.axhline(modulus * factor, color="0.5", linewidth=0.8, zorder=0)
            ax.annotate(name, (4, modulus * factor), (0, 3), textcoords="offset points", ha="right", color="0.4")
    left.set(ylabel=r"shear modulus $G/\nu kT$", ylim=(0, None))
    right.set(ylabel=r"nominal stress at $\lambda = 4$, over $\nu kT$", yscale="log")
    right.set_yticks([2, 5, 10, 20], ["2", "5", "10", "20"])
    right.minorticks_off()
    figure.savefig(FIGURES / "gel.png", dpi=130)
    means = study[["shear_modulus", "nominal_stress"]].sel(stretch=4, drop=True).mean("seed")
    print(means.to_dataframe().unstack("entanglements").round(2).to_string())


def tearing() -> None:
    stores = {path.stem: xr.open_zarr(path).load() for path in Path("results/tearing").glob("*.zarr")}
    toughness = {name: (one.gamma0 / one.u_chain).squeeze(drop=True) for name, one in stores.items() if "gamma0" in one}
    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
    for name in ("square", "triangular", "kagome", "diamond"):
        values = toughness[name]
        left.errorbar(values.phi_s, values.mean("seed"), values.std("seed"), marker="o", capsize=2, label=name)
        print(name, values.mean("seed").values.round(2))
    ranked = en.plots.rank_cells(stores["cells"]).to_dataframe()
    best = ranked.loc[ranked.groupby("phi_s").least.idxmax()]
    right.plot(best.phi_s, best.least, "o-", label="the toughest cell, at its worst shift")
    right.plot(best.phi_s, best.greatest, "^:", label="the same cell, at its best shift")
    random = toughness["random"]
    right.errorbar(random.phi_s, random.mean("seed"), random.std("seed"), color="k", capsize=2, label="random")
    for ax in (left, right):
        ax.set(xlabel=r"entanglement fraction $\varphi_s$", ylabel=r"$\Gamma_0/U_\mathrm{chain}$")
        ax.legend(frameon=False)
    figure.savefig(FIGURES / "toughness.png", dpi=130)
    print(best.assign(random=random.mean("seed").values).round(2).to_string())
    print(stores["gel"][["strength", "work"]].to_dataframe().groupby(["entanglements", "sliding"]).agg(["mean", "std"]))


if __name__ == "__main__":
    gel()
    tearing()
