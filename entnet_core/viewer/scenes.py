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
from entnet_core.solver.certified import CertifiedSolver
from entnet_core.solver.critical import breaking_chain
from entnet_core.solver.relaxation import make_solver, warn_unless_converged
from entnet_core.solver.state import State
from entnet_core.support.arrays import Floats, Integers
from entnet_core.threshold.specimen import Specimen
from entnet_core.topology.paths import PrimitivePaths
from entnet_core.viewer.view import MAX_SEGMENTS, Curve, Frame, Scene, View, encoded

_SEGMENT_FRAMES = 600_000  # which bounds the file's size and the time to solve the frames
_MOST_BEADS = 50_000
_AROUND_THE_PATH = 8  # coil sizes of a threshold's specimen
_UNWATCHED = (
    "Grey chains are not watched, and cannot break. The grips and the free edges load them as no real specimen would, "
    "so only the others decide where the sample fails."
)


def loading_scene(title: str, last: State, most_frames: int = 21) -> Scene:
    """From rest to this state. Without its law, or past the limit of size, there is only the one frame."""
    network, law = last.network, last.law
    view = View(network)
    frames: list[Frame] = []
    mark: Frame = {}
    stretches, forces = [], []

    def add(state: State) -> None:
        frames.append(view.frame(state, f"λ = {state.stretch:.4g}", len(frames)) | mark)
        stretches.append(state.stretch)
        forces.append(loading_force(state))

    if law is not None and last.stretch != 1 and len(network.chains.tail) <= MAX_SEGMENTS:
        solver = make_solver(network, law)
        if (nearness := solver.nearness(last).max()) > 0.999:
            when = f"at λ = {last.stretch:.4g}" if nearness < 1.001 else f"before λ = {last.stretch:.4g}"
            mark = {"breaking": breaking_chain(solver, last), "when": when}
        for stretch in np.linspace(1, last.stretch, _frame_count(network, most_frames))[:-1]:
            add(warn_unless_converged(solver.solve(float(stretch))))
    add(last)
    if is_dimmed := network.watched.any() and not network.watched.all():
        view.notes.append(_UNWATCHED)
    return view.scene(title, frames, _force_curve(network, stretches, forces), network.watched if is_dimmed else None)


def curve_scene(
    title: str, network: Network, law: Law, stretch: Floats, stress: Floats, label: str, units: str | None
) -> Scene:
    """A box at the stretches of a stored curve, beside that curve."""
    view, solver = View(network), make_solver(network, law)
    shown = _telling_steps(stretch, stress, np.zeros(len(stretch)), _frame_count(network, 9))
    states = {point: warn_unless_converged(solver.solve(float(stretch[point]))) for point in shown}
    frames = [view.frame(state, f"λ = {state.stretch:.4g}", point) for point, state in states.items()]
    return view.scene(title, frames, Curve(stretch, stress, label, units))


def tearing_scene(
    title: str,
    network: Network,
    law: Law,
    stretch: Floats,
    chain: Integers,
    force: Floats | None,
    places: Floats,
    most: int = 300,
) -> Scene:
    """Just before each break, or the most telling ones. Without each break's `force`, the curve has only those."""
    view = View(network, breaks=places)
    solver = make_solver(network, law)
    found = []
    frames: list[Frame] = []
    heights = stretch if force is None else force
    shown = _telling_steps(stretch, heights, np.ones(len(chain)), _frame_count(network, most))
    for event, (at, breaking) in enumerate(zip(stretch.tolist(), chain.tolist(), strict=True)):
        if event in shown:
            state = warn_unless_converged(solver.solve(at, warm=True))
            label = f"break {event + 1} of {len(chain)}, λ = {at:.4g}"
            point = len(frames) if force is None else event
            frames.append(view.frame(state, label, point, solver.intact) | {"breaking": breaking, "when": "next"})
            found.append((at, loading_force(state)))
        solver.remove(breaking)
    if len(shown) < len(chain):
        view.notes.append(f"The slider stops at {len(shown)} of the {len(chain)} breaks.")
    curve = _force_curve(network, *(np.transpose(found) if force is None else (stretch, force)))
    return view.scene(title, frames, curve) | {"start": 0}


def tensile_scene(
    title: str,
    network: Network,
    law: Law,
    stretch: Floats,
    stress: Floats,
    broken_at: Integers,
    places: Floats,
    most: int = 120,
) -> Scene:
    """The most telling steps of a tensile test, up to that at which the sample parted, beside its whole curve."""
    view = View(network, breaks=places)
    has_parted = Pieces(network, broken_at < 0).has_parted(find_grips(network))
    steps = int(broken_at.max()) + 1 if has_parted else len(stretch)
    breaks = np.bincount(broken_at[broken_at >= 0], minlength=steps)
    shown = _telling_steps(stretch[:steps], stress[:steps], breaks, _frame_count(network, most))
    labels = {step: f"step {step}, λ = {stretch[step]:.4g}" for step in shown}
    frames = list(_replayed(view, make_solver(network, law), stretch, broken_at, labels))
    units = ("Pa" if network.positions.shape[1] == 3 else "N/m") if network.units else None
    return view.scene(title, frames, Curve(stretch, stress, "nominal stress, with no flaw", units)) | {"start": 0}


def threshold_scene(
    title: str,
    specimen: Specimen,
    law: Law,
    stretch: Floats,
    gamma: Floats,
    advance: Floats,
    broken_at: Integers,
    places: Floats,
    gamma0: float,
) -> Scene:
    """The crack's tip at each step, beside the resistance curve."""
    network = specimen.notched
    margin = _AROUND_THE_PATH * specimen.coil_size
    window = np.array([[-margin, advance.max() + margin / 2], [-margin, margin]])
    from_middle = np.abs(network.positions[network.chains.ends, :2] - window.mean(axis=1))
    is_near = (from_middle < np.ptp(window, axis=1)).all(axis=(1, 2))
    view = View(network, is_near | (broken_at >= 0), flat=True, breaks=places)
    labels = {step: f"Γ = {gamma[step]:.3g} J/m², λ = {at:.3g}" for step, at in enumerate(stretch)}
    solver = CertifiedSolver(network, law, mixed=True)
    for part in (0.02, 0.1, 0.3, 0.6):  # a strand near locking magnifies a poor start
        solver.estimate(part * stretch[0])
    replayed = _replayed(view, solver, stretch, broken_at, labels)
    frames = [frame | {"tip": tip / view.length_unit} for frame, tip in zip(replayed, advance, strict=True)]
    view.notes.append(
        f"This is the crack's tip at rest, in a specimen that is {specimen.height * 1e3:.2g} mm high. The notch comes "
        "from the left. Far from the path, a mesh of springs stands for the gel."
    )
    curve = Curve(
        advance / view.length_unit, gamma, "energy release rate Γ", "J/m**2", "advance of the tip (nm)", "vh", gamma0
    )
    return view.scene(title, frames, curve) | {"window": (window / view.length_unit).tolist()}


def resting_scene(title: str, network: Network) -> Scene:
    """As it is given, with nothing solved."""
    view = View(network)
    return view.scene(title, [view.frame(_unsolved(network), "at rest, not solved", 0)], None)


def paths_scene(title: str, paths: PrimitivePaths) -> Scene:
    """The paths, coloured by their length over their contour, with their hooks and among their beads."""
    sizes = np.array([len(line) for line in paths.points])
    points = np.vstack(paths.points)
    chains = Chains(np.arange(len(points)), np.concatenate([[0], np.cumsum(sizes)]))
    contour = paths.bonds * paths.bond_length
    images = None if paths.box is None else np.zeros((len(chains.tail), 3))
    network = Network(points, chains, box=paths.box, images=images, lengths=(contour / (sizes - 1))[chains.owner])
    view = View(network)
    label = f"mean length {paths.length.mean():.4g}, Ne {paths.entanglement_length:.3g}"
    scene = view.scene(title, [view.frame(_unsolved(network), label, 0)], None)
    beads = paths.beads.positions
    if (one_in := 1 + len(beads) // _MOST_BEADS) > 1:
        scene["notes"].append(f"Only 1 in {one_in} of the beads and the hooks is shown.")
    shown = {"beads": periodic.wrapped(beads[::one_in], paths.box), "hooks": paths.hooks[::one_in]}
    scene |= {"kinks": view.per_chain(paths.kinks), "colourLabels": {"chainStretch": "length over contour"}}
    return scene | {name: encoded(places) for name, places in shown.items()}


def _replayed(view: View, solver: Any, stretch: Floats, broken_at: Integers, labels: dict[int, str]) -> Iterator[Frame]:
    """A frame for each step that has a label, without the chains that had broken by then."""
    for step, label in labels.items():
        if len(gone := np.flatnonzero(solver.intact & (broken_at >= 0) & (broken_at <= step))):
            solver.remove(gone)
        state = warn_unless_converged(solver.solve(float(stretch[step]), warm=True))
        yield view.frame(state, f"{label}, {(~solver.intact).sum()} broken", step, solver.intact)


def _unsolved(network: Network) -> State:
    stretch = network.chains.total(network.segment_extent) / network.chain_length
    unloaded = 0 * stretch, 0 * stretch, 0 * network.segment_vector  # no energy, tension or force
    return State(
        network, 1, network.positions, 0, stretch, *unloaded, gap=0, converged=False, certified=False, iterations=0
    )


def _force_curve(network: Network, stretch: Floats | list[float], force: Floats | list[float]) -> Curve:
    is_stress = network.box is not None and find_grips(network) is None
    units = ("Pa" if is_stress else "N") if network.units else None
    return Curve(stretch, force, "nominal stress" if is_stress else "force", units)


def _frame_count(network: Network, most: int) -> int:
    return int(np.clip(_SEGMENT_FRAMES // len(network.chains.tail), 4, most))


def _telling_steps(stretch: Floats, force: Floats, breaks: Floats | Integers, count: int) -> list[int]:
    """About `count` steps, as dense as the curve moves and chains break, with the ends, peak and first break."""
    if len(stretch) <= count:
        return list(range(len(stretch)))
    changes = [np.abs(np.diff(values, prepend=values[0])) for values in (np.log(stretch), np.nan_to_num(force))]
    moved, risen, broken = (one / (one.sum() or 1) for one in (*changes, breaks))
    happened = np.cumsum(moved + risen + 2 * broken)
    even = np.searchsorted(happened, np.linspace(0, happened[-1], count, endpoint=False))
    turns = 1 + np.flatnonzero(np.diff(np.sign(np.diff(stretch))) < 0)
    marked = [0, len(stretch) - 1, np.nanargmax(np.abs(force)), np.argmax(breaks > 0), *turns[: count // 3]]
    return np.union1d(even, np.array(marked)).tolist()
