"""A network along its loading or its breaks, as frames for the slider."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from entnet_core.experiments.measures import loading_force
from entnet_core.model import periodic
from entnet_core.model.chains import Chains
from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network
from entnet_core.model.pieces import Pieces, find_grips
from entnet_core.plots.units import multiple_for
from entnet_core.plots.viewer.encoding import encoded
from entnet_core.solver.relaxation import make_solver, warn_unless_converged
from entnet_core.solver.state import State
from entnet_core.support.arrays import Floats, Integers
from entnet_core.topology.paths import PrimitivePaths

MAX_SEGMENTS = 150_000  # a larger network is shown in part
_SEGMENT_FRAMES = 600_000  # which bounds the file's size and the time to solve the frames

_MOST_BEADS = 50_000

Scene = dict[str, Any]


def loading_scene(title: str, last: State, most_frames: int = 21) -> Scene:
    """From rest to this state. Without its law, or past the limit of size, there is only the one frame."""
    network, law = last.network, last.law
    can_load = law is not None and last.stretch != 1 and len(network.chains.tail) <= MAX_SEGMENTS

    def states() -> Iterator[State]:
        if law is not None and can_load:
            solver = make_solver(network, law)
            for stretch in np.linspace(1, last.stretch, _frame_count(network, most_frames))[:-1]:
                yield warn_unless_converged(solver.solve(float(stretch)))
        yield last

    view = _View(network)
    return view.scene(title, [view.frame(state, f"λ = {state.stretch:.4g}") for state in states()])


def tearing_scene(
    title: str, network: Network, law: Law, stretch: Floats, chain: Integers, most_frames: int = 300
) -> Scene:
    """Just before each break, or before evenly chosen ones."""
    view = _View(network)
    solver = make_solver(network, law)
    frames = []
    shown = set(np.linspace(0, len(chain) - 1, _frame_count(network, most_frames)).round().astype(int).tolist())
    for event, (at, breaking) in enumerate(zip(stretch.tolist(), chain.tolist(), strict=True)):
        if event in shown:
            state = warn_unless_converged(solver.solve(at, warm=True))
            label = f"break {event + 1} of {len(chain)}, λ = {at:.4g}"
            frames.append(view.frame(state, label, solver.intact) | {"breaking": breaking})
        solver.remove(breaking)
    if len(shown) < len(chain):
        view.notes.append(f"The slider stops at {len(shown)} of the {len(chain)} breaks.")
    return view.scene(title, frames) | {"start": 0}


def tensile_scene(
    title: str, network: Network, law: Law, stretch: Floats, broken_at: Integers, most_frames: int = 120
) -> Scene:
    """Evenly chosen steps of a tensile test and its turning points, up to the step at which the sample parted."""
    view = _View(network)
    solver = make_solver(network, law)
    frames = []
    grips = find_grips(network)
    has_parted = Pieces(network, broken_at < 0).has_parted(grips)
    last = int(broken_at.max()) if has_parted else len(stretch) - 1
    turns = 1 + np.flatnonzero(np.diff(np.sign(np.diff(stretch[: last + 1]))))
    even = np.linspace(0, last, _frame_count(network, most_frames)).round()
    shown = np.union1d(even, turns[:most_frames]).astype(int)
    for step in shown.tolist():
        if len(gone := np.flatnonzero(solver.intact & (broken_at >= 0) & (broken_at <= step))):
            solver.remove(gone)
        state = warn_unless_converged(solver.solve(float(stretch[step]), warm=True))
        label = f"step {step}, λ = {stretch[step]:.4g}, {(~solver.intact).sum()} broken"
        frames.append(view.frame(state, label, solver.intact))
    if has_parted:
        frames[-1]["force"] = 0.0
    return view.scene(title, frames) | {"start": 0}


def resting_scene(title: str, network: Network) -> Scene:
    """As it is given, with nothing solved."""
    stretch = network.chains.total(network.segment_extent) / network.chain_length
    view = _View(network)
    unloaded = 0 * stretch, 0 * stretch, 0 * network.segment_vector  # no energy, tension or force
    unsolved: dict[str, Any] = {"gap": 0, "converged": False, "certified": False, "iterations": 0}
    state = State(network, 1, network.positions, 0, stretch, *unloaded, **unsolved)
    return view.scene(title, [view.frame(state, "at rest, not solved")])


def paths_scene(title: str, paths: PrimitivePaths) -> Scene:
    """The paths, coloured by their length over their contour, with their hooks and among their beads."""
    sizes = np.array([len(line) for line in paths.points])
    points = np.vstack(paths.points)
    chains = Chains(np.arange(len(points)), np.concatenate([[0], np.cumsum(sizes)]))
    contour = paths.bonds * paths.bond_length
    images = None if paths.box is None else np.zeros((len(chains.tail), 3))
    network = Network(points, chains, box=paths.box, images=images, lengths=(contour / (sizes - 1))[chains.owner])
    scene = resting_scene(title, network)
    scene["frames"][0]["label"] = f"mean length {paths.length.mean():.4g}, Ne {paths.entanglement_length:.3g}"
    beads, one_in = paths.beads.positions, 1 + len(paths.beads.positions) // _MOST_BEADS
    if one_in > 1:
        scene["notes"].append(f"Only 1 in {one_in} of the beads and the hooks is shown.")
    shown = {"beads": periodic.wrapped(beads[::one_in], paths.box), "hooks": paths.hooks[::one_in]}
    return scene | {name: encoded(places) for name, places in shown.items()}


def _frame_count(network: Network, most: int) -> int:
    return int(np.clip(_SEGMENT_FRAMES // len(network.chains.tail), 4, most))


class _View:
    """The chains that are shown: all, or those nearest to the middle."""

    def __init__(self, network: Network) -> None:
        self._network, chains, self.notes = network, network.chains, []
        self._length = 1e-9 if network.units else 1.0
        is_shown = np.ones(len(chains), bool)
        if len(chains.tail) > MAX_SEGMENTS:
            places = network.positions if network.box is None else periodic.wrapped(network.positions, network.box)
            order = np.argsort(np.abs(places[chains.ends[:, 0]] - np.median(places, axis=0)).max(axis=1))
            is_shown[order] = np.cumsum(chains.segments[order]) <= max(MAX_SEGMENTS, chains.segments[order[0]])
            self.notes.append(
                f"The network has {len(chains.tail):,} segments, past the limit of {MAX_SEGMENTS:,}. "
                f"Only the {is_shown.sum():,} chains nearest to its middle are shown."
            )
        self._chains, self._segments = np.flatnonzero(is_shown), np.flatnonzero(is_shown[chains.owner])
        self._nodes, ends = np.unique([chains.tail[self._segments], chains.head[self._segments]], return_inverse=True)
        self._ends = ends.reshape(2, -1)

    def frame(self, state: State, label: str, intact: Any = True) -> dict[str, Any]:
        return {
            "label": label,
            "stretch": state.stretch,
            "force": loading_force(state),
            "positions": encoded(state.positions[self._nodes] / self._length),
            "box": None if state.box is None else (state.box / self._length).tolist(),
            "chainStretch": encoded(np.where(intact, state.chain_stretch, np.nan)[self._chains]),
            "tension": encoded(state.tension[self._chains]),
            "locked": encoded(state.locked[self._nodes], "Uint8Array"),
        }

    def scene(self, title: str, frames: list[dict[str, Any]]) -> Scene:
        network = self._network
        is_grip = network.fixed.all(axis=1) | (network.fixed & (network.pull != 0)).any(axis=1)
        is_stress = network.box is not None and find_grips(network) is None
        units = ("Pa" if is_stress else "N") if network.units else None
        unit, size = multiple_for(units, max(abs(frame["force"]) for frame in frames))
        frames = [frame | {"force": frame["force"] / size} for frame in frames]
        return {
            "forceLabel": ("nominal stress" if is_stress else "force") + unit,
            "lengthUnit": " (nm)" if network.units else "",
            "title": title,
            "notes": self.notes,
            "dimensions": network.positions.shape[1],
            "tail": encoded(self._ends[0], "Int32Array"),
            "head": encoded(self._ends[1], "Int32Array"),
            "owner": encoded(np.searchsorted(self._chains, network.chains.owner[self._segments]), "Int32Array"),
            "chainNumber": encoded(self._chains, "Int32Array"),
            "images": None if network.box is None else encoded(network.images[self._segments], "Int16Array"),
            "periodic": (network.images.any(axis=0) | ~network.fixed.any()).tolist(),
            "entangled": encoded(network.entangled[self._nodes], "Uint8Array"),
            "grip": encoded(is_grip[self._nodes], "Uint8Array"),
            "frames": frames,
            "start": len(frames) - 1,
        }
