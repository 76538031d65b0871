"""A network and its states, in the form that the page draws."""

import base64
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from entnet_core.drawing.units import multiple_for
from entnet_core.model import periodic
from entnet_core.model.network import Network
from entnet_core.solver.state import State
from entnet_core.support.arrays import Flags, Floats

MAX_SEGMENTS = 150_000  # a larger network is shown in part
_TYPES = {"Float32Array": "<f4", "Int32Array": "<i4", "Int16Array": "<i2", "Uint8Array": "u1"}

Scene = dict[str, Any]
Frame = dict[str, Any]


class Curve(NamedTuple):
    """Beside a scene. Each frame's `point` is an index into it. `units` are those of y, if they are SI."""

    x: ArrayLike
    y: ArrayLike
    y_label: str
    units: str | None
    x_label: str = "stretch λ"
    shape: str = "linear"  # of the line between two points, as Plotly names it
    gamma0: float | None = None  # to mark on a resistance curve

    def drawn(self) -> dict[str, Any]:
        x, y = np.asarray(self.x, float), np.nan_to_num(np.asarray(self.y, float))
        unit, size = multiple_for(self.units, np.abs(y).max(initial=0))
        labels = {"xLabel": self.x_label, "yLabel": self.y_label + unit}
        return labels | {"x": x.tolist(), "y": (y / size).tolist(), "shape": self.shape, "gamma0": self.gamma0}


class View:
    """Of the chains that are `shown`, by default as many as fit. A `flat` view shows them at rest, along z.

    `breaks` has the place at which each chain broke, at rest, or NaN.
    """

    def __init__(
        self, network: Network, shown: Flags | None = None, flat: bool = False, breaks: Floats | None = None
    ) -> None:
        self._network, chains = network, network.chains
        self.notes: list[str] = []
        self.length_unit = 1e-9 if network.units else 1.0
        self._is_flat = flat
        is_shown = self._nearest_the_middle() if shown is None else shown
        self._chains = np.flatnonzero(is_shown)
        self._segments = np.flatnonzero(is_shown[chains.owner])
        self._nodes, ends = np.unique([chains.tail[self._segments], chains.head[self._segments]], return_inverse=True)
        self._ends = ends.reshape(2, -1)
        self._break_segment = chains.first_segment[:-1] + chains.segments // 2
        if breaks is not None:
            self._find_breaks(breaks)

    def frame(self, state: State, label: str, point: int, intact: Any = True) -> Frame:
        positions = self._network.positions[:, :2] if self._is_flat else state.positions
        return {
            "label": label,
            "point": point,
            "positions": encoded(positions[self._nodes] / self.length_unit),
            "crosses": encoded(self._crosses(state, intact) / self.length_unit),
            "box": None if state.box is None else (state.box / self.length_unit).tolist(),
            "chainStretch": encoded(np.where(intact, state.chain_stretch, np.nan)[self._chains]),
            "tension": state.tension[self._chains],
            "locked": encoded(state.locked[self._nodes], "Uint8Array"),
        }

    def scene(self, title: str, frames: list[Frame], curve: Curve | None, can_break: Flags | None = None) -> Scene:
        network = self._network
        is_grip = network.fixed.all(axis=1) | (network.fixed & (network.pull != 0)).any(axis=1)
        unit, size = multiple_for("N" if network.units else None, max(one["tension"].max(initial=0) for one in frames))
        colours = {"component": "network"} if network.component.any() else {}
        colours |= {"chainStretch": "stretch"} | ({"tension": f"tension{unit}"} if curve else {})
        can_break = np.ones(len(network.chains), bool) if can_break is None else can_break
        return {
            "title": title,
            "notes": self.notes,
            "curve": curve and curve.drawn(),
            "colourLabels": colours,
            "lengthUnit": " (nm)" if network.units else "",
            "tensionUnit": unit.replace("(", "").replace(")", ""),
            "dimensions": 2 if self._is_flat else network.positions.shape[1],
            "tail": encoded(self._ends[0], "Int32Array"),
            "head": encoded(self._ends[1], "Int32Array"),
            "owner": encoded(np.searchsorted(self._chains, network.chains.owner[self._segments]), "Int32Array"),
            "chainNumber": encoded(self._chains, "Int32Array"),
            "component": self.per_chain(network.component),
            "canBreak": encoded(can_break[self._chains], "Uint8Array"),
            "images": None if network.box is None else encoded(network.images[self._segments], "Int16Array"),
            "periodic": (network.images.any(axis=0) | ~network.fixed.any()).tolist(),
            "entangled": encoded(network.entangled[self._nodes], "Uint8Array"),
            "grip": encoded(is_grip[self._nodes], "Uint8Array"),
            "frames": [frame | {"tension": encoded(frame["tension"] / size)} for frame in frames],
            "start": len(frames) - 1,
        }

    def per_chain(self, counts: ArrayLike) -> dict[str, Any]:
        return encoded(np.asarray(counts)[self._chains], "Int16Array")

    def _crosses(self, state: State, intact: Any) -> Floats:
        """Where each broken chain's break has been carried to, in the order of the chains that are shown."""
        network = self._network
        segments = self._break_segment[self._chains[~np.broadcast_to(intact, len(network.chains))[self._chains]]]
        middles = network.positions[network.chains.tail[segments]] + network.segment_vector[segments] / 2
        if self._is_flat:
            return middles[:, :2]
        if network.fixed.any() or network.box is None or state.box is None:
            return state.positions[network.chains.tail[segments]] + state.segment_vector[segments] / 2
        # In a box the place itself is carried along, since a broken chain's ends drift far apart.
        return periodic.wrapped(middles, network.box) @ np.linalg.solve(network.box, state.box)

    def _find_breaks(self, breaks: Floats) -> None:
        """Each broken chain's segment whose middle lies at its break."""
        network, chains = self._network, self._network.chains
        axes = 2 if self._is_flat else network.positions.shape[1]
        middles = network.positions[chains.tail] + network.segment_vector / 2
        away = np.zeros(middles.shape)
        away[:, :axes] = np.nan_to_num(middles[:, :axes] - breaks[chains.owner, :axes])
        distance = np.linalg.norm(periodic.shortest(away, network.box), axis=1)
        self._break_segment = np.lexsort((distance, chains.owner))[chains.first_segment[:-1]]

    def _nearest_the_middle(self) -> Flags:
        network, chains = self._network, self._network.chains
        is_shown = np.ones(len(chains), bool)
        if len(chains.tail) > MAX_SEGMENTS:
            places = periodic.wrapped(network.positions, network.box)
            order = np.argsort(np.abs(places[chains.ends[:, 0]] - np.median(places, axis=0)).max(axis=1))
            is_shown[order] = np.cumsum(chains.segments[order]) <= max(MAX_SEGMENTS, chains.segments[order[0]])
            self.notes.append(
                f"The network has {len(chains.tail):,} segments, past the limit of {MAX_SEGMENTS:,}. "
                f"Only the {is_shown.sum():,} chains nearest to its middle are shown."
            )
        return is_shown


def encoded(values: ArrayLike, kind: str = "Float32Array") -> dict[str, Any]:
    """As text, which page.js turns into a typed array."""
    with np.errstate(over="ignore"):
        data = np.ascontiguousarray(values, _TYPES[kind]).tobytes()
    return {"typed": kind, "base64": base64.b64encode(data).decode()}
