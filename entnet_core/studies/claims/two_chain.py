"""Fig. 2: two chains."""

import numpy as np
import xarray as xr

from entnet_core.experiments.two_chain import landscape, search_path
from entnet_core.model.laws.power import LinearLaw
from entnet_core.studies.claims.claim import Finding, claim, falls, listed

_P1 = np.array([0.0, 1.0])


@claim("Fig. 2E", "Entangled chains store less energy than crosslinked ones.")
def less_energy(two_chains: xr.Dataset) -> Finding:
    energy = two_chains.energy.sel(delta=two_chains.delta > 0)
    ratio = energy.sel(network="entangled") / energy.sel(network="spring")
    return f"U_e/U_s is {ratio.min():.2f} to {ratio.max():.2f}", ratio.max() < 1


@claim("Fig. 2D", "The entanglement slides, and then locks at the end of a chain (within 0.001).")
def locks(two_chains: xr.Dataset) -> Finding:
    pulled = two_chains.sel(network="entangled", law="linear")
    on_end = np.hypot(pulled.x - _P1[0], pulled.y - _P1[1]) < 1e-3
    found = f"it rests on the end from δ = {pulled.delta[on_end].values[0]:g}; δ₀ = {pulled.locking_delta:.6f}"
    return found, (on_end == (pulled.delta >= pulled.locking_delta)).all()


@claim("Supplement", "A steeper law locks earlier.")
def steeper_locks_earlier(two_chains: xr.Dataset) -> Finding:
    delta = two_chains.locking_delta.sel(network="entangled", law=["linear", "quadratic", "cubic"])
    return f"δ₀ = {listed(delta, '.4f')} for p = 1, 2, 3", falls(delta, "law")


@claim("Fig. 2F", "The chains' energies stay balanced while they slide (within a factor of 3), and then diverge.")
def balanced(two_chains: xr.Dataset) -> Finding:
    pulled = two_chains.sel(network="entangled", law="linear", delta=two_chains.delta > 0)
    ratio = pulled.chain_energy.max("chain") / pulled.chain_energy.min("chain")
    sliding = ratio.where(pulled.delta < pulled.locking_delta).max()
    last = ratio.sel(delta=10)
    return f"their ratio reaches {sliding:.1f} while sliding, and {last:.1f} at δ = 10", sliding < 3 < last


@claim("Fig. 2G, H", "The entangled energy surface lies below the spring one, and has a kink at its locked minimum.")
def kink(two_chains: xr.Dataset) -> Finding:
    locked = two_chains.sel(network="entangled", law="linear", delta=10)
    grid = np.stack(np.meshgrid(*[np.linspace(-1, 3, 101)] * 2), axis=-1)
    excess = (landscape(True, LinearLaw(), 10, grid)[0] - landscape(False, LinearLaw(), 10, grid)[0]).max()
    sides = np.array([locked.x, locked.y]) + np.array([[-1e-3, 0], [1e-3, 0]])
    left, right = landscape(True, LinearLaw(), 10, sides)[1][:, 0]
    found = f"U_e − U_s ≤ {excess:.2g}; ∂U/∂x jumps from {left:.2f} to {right:.2f} at δ = 10"
    return found, excess <= 1e-12 and left < -0.1 and right > 0.1


@claim("Fig. 2I", "At the kink Newton's method fails, and gradient descent converges (to 0.01% in energy).")
def newton_fails(two_chains: xr.Dataset) -> Finding:
    least = two_chains.energy.sel(network="entangled", law="linear", delta=10).item()
    newton, descent = (
        landscape(True, LinearLaw(), 10, search_path(method, True, LinearLaw(), 10, 1000)[-1])[0] / least - 1
        for method in ("newton", "descent")
    )
    return f"excess energy after 1,000 steps: Newton {newton:.1e}, descent {abs(descent):.1e}", descent < 1e-4 < newton
