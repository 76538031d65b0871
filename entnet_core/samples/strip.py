"""The pure-shear sample of any network."""

from collections.abc import Sequence
from functools import cached_property
from numbers import Integral

import numpy as np

from entnet_core.model import arms, periodic, rewiring
from entnet_core.model.network import Network
from entnet_core.model.subjects import check_network
from entnet_core.samples.sample import Band, Sample
from entnet_core.samples.tiling import tiled
from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.support.checks import number, shown, whole
from entnet_core.support.errors import warn_of_assumption

NO_STRIP_OF_A_GEL = (
    "a strip of a cured gel has no solvent and no tube, so its stress and its Γ0 are far from the material's. Use the "
    "box for stress, and `fracture_threshold` or `kind: threshold` for Γ0."
)


class Strip:
    """A network between two grips that pull along y, with a notch halfway across if you ask for one.

    A periodic network is cut open. Segments that cross the top or bottom face are removed and their nodes gripped;
    those that cross a side are removed and their nodes fixed in x. In 3D the strip stays periodic along z. A strip has
    no tube and no solvent, so that of a cured gel is refused, and that of another entangled polymer gives a warning.

    Parameters
    ----------
    network
        In a rectangular box, or with none.
    repeats
        How many copies of a periodic network to put along each axis: one number, or one for each axis.
    margin
        For a network that has no box, or crosses none of its faces: the distance from its top and bottom within which
        it is gripped, and from its sides within which it is fixed in x. By default its median segment's length.

    Attributes
    ----------
    sides
        Its width, its height and in 3D its thickness, in the network's unit.
    """

    def __init__(self, network: Network, repeats: int | Sequence[int] = 1, margin: float | None = None) -> None:
        check_network(network)
        if network.composition is not None:
            raise ValueError(f"network: {NO_STRIP_OF_A_GEL}")
        if network.box is not None and network.is_coiled and network.entangled.any():
            warn_of_assumption(
                "a strip of an entangled polymer is not the material. It has no solvent and no tube, and its faces pin "
                "the entanglements, so it bears several times the stress of its box. Use the box for stress, and "
                "`fracture_threshold` for Γ0."
            )
        network = network.replace(tube=None)
        counts = _counts(repeats, network.positions.shape[1])
        if max(counts) == 1 and _lies_free(network):
            places = periodic.wrapped(network.positions, network.box)
            network = network.replace(positions=places, box=None, images=None)
        if network.box is None:
            if max(counts) > 1:
                raise ValueError("repeats: only a periodic network can be repeated, and this one has no box.")
            self._grip_within(network, _spacing(network) if margin is None else number("margin", margin, above=0))
        elif margin is not None:
            raise ValueError("margin: it finds the grips of a network with no box. A box is gripped at its faces.")
        elif not periodic.is_rectangular(network.box) or (np.diag(network.box) < 0).any():
            raise ValueError(f"box: a strip needs a rectangular one, but {shown(network.box.tolist())} is tilted.")
        else:
            self._grip_faces(tiled(network.replace(box=np.diag(network.box)), counts))

    def __repr__(self) -> str:
        return f"<Strip of {len(self._source.positions)} nodes, {' × '.join(f'{side:.3g}' for side in self.sides)}>"

    def network(self, notch: bool = False) -> Network:
        """The sample between its grips: notched, or its unnotched twin.

        Parameters
        ----------
        notch
            Whether to cut the notch, halfway across.

        Returns
        -------
        Network
        """
        source, (x, y) = self._source, self._fractions.T
        is_removed = self._crosses_a_face | self._notch() if notch else self._crosses_a_face
        if is_removed.all():
            raise ValueError("the strip is too small: every segment crosses one of its faces. Give more `repeats`.")
        node = arms.arm_nodes(source.chains.tail, source.chains.head)
        partner = arms.cut_at(arms.partners(source.chains), node, self._nodes_of(is_removed))
        changes = rewiring.rejoined(source, partner, ~is_removed)
        chains = changes["chains"]
        in_window = (np.abs(x - 0.5) <= 0.25) & (np.abs(y - 0.5) <= 0.25)
        pull = np.zeros_like(source.positions)
        pull[:, 1] = source.positions[:, 1]
        changes |= {"watched": chains.total(in_window[chains.tail] | in_window[chains.head]) > 0, "loading": "held"}
        if len(self.sides) == 2:
            changes |= {"box": None, "images": None}
        return source.replace(**changes, fixed=self._fixed, pull=pull)

    def band(self) -> Band:
        """The nodes with W/4 ≤ x < 3W/4.

        Returns
        -------
        Band
        """
        x, y = self._fractions.T
        nodes = (x >= 0.25) & (x < 0.75)
        # A flat network that is given in 3D has no thickness to divide by.
        section = float(self.sides[0] * (self.sides[2:].prod() or 1))
        return Band(nodes, nodes & self._fixed[:, 1] & (y >= 0.5), section / 2, section)

    def layers(self, network: Network) -> Integers:
        """1 plus the whole L∞ distance of each segment's middle from the tip, in median segments.

        Parameters
        ----------
        network
            The sample's, with or without its notch.

        Returns
        -------
        ndarray
            With shape (segments,).
        """
        middle = (self._fractions[network.chains.tail] + self._fractions[network.chains.head]) / 2
        distance = (np.abs(middle - 0.5) * self.sides[:2]).max(axis=1)
        return 1 + (distance / _spacing(self._source) + 1e-6).astype(np.int64)

    def layer_count(self) -> int:
        """How many layers lie between the tip and the grips.

        Returns
        -------
        int
        """
        return max(1, int(self.sides[1] / 2 / _spacing(self._source) + 1e-6))

    def tip(self, notched: Network) -> int:
        """The segment that crosses the notch's plane nearest to its tip.

        Parameters
        ----------
        notched
            The sample's notched network.

        Returns
        -------
        int
            That segment's index.
        """
        return int(np.nanargmin(self._crossings(notched)))

    def _grip_faces(self, source: Network) -> None:
        assert source.box is not None
        self._source = source
        self._corner = np.zeros(2)
        self.sides = np.diag(source.box)
        at_sides, at_grips = source.images[:, 0] != 0, source.images[:, 1] != 0
        if not at_grips.any():
            raise ValueError(
                "the strip is in two pieces, or too small: no segment crosses the top of its box, so it has no grips. "
                "A sample that is not periodic along y is read with periodic=False."
            )
        self._crosses_a_face = at_sides | at_grips
        self._hold(self._nodes_of(at_grips), self._nodes_of(at_sides))

    def _grip_within(self, source: Network, margin: float) -> None:
        places = source.positions[np.unique(source.chains.nodes)]  # a lone node is no part of the material
        self._source = source
        self._corner = places.min(axis=0)[:2]
        self.sides = np.ptp(places, axis=0)
        if 2 * margin >= self.sides[:2].min():
            raise ValueError(
                f"the network is too small for its grips: a margin of {margin:g} at each edge leaves nothing of "
                f"its {self.sides[0]:g} × {self.sides[1]:g}. Give a smaller `margin`."
            )
        self._crosses_a_face = np.zeros(len(source.chains.tail), bool)
        near_edge = np.minimum(self._fractions, 1 - self._fractions) <= margin / self.sides[:2] + 2e-10
        self._hold(near_edge[:, 1], near_edge[:, 0])

    def _hold(self, grips: Flags, sides: Flags) -> None:
        self._fixed = np.repeat(grips[:, None], len(self.sides), axis=1)
        self._fixed[:, 0] |= sides

    @cached_property
    def _fractions(self) -> Floats:
        """Each node's x and y as fractions of the width and the height. Rounding keeps a node on its plane."""
        return np.round((self._source.positions[:, :2] - self._corner) / self.sides[:2], 10)

    def _crossings(self, network: Network) -> Floats:
        """The fraction of the width at which each segment crosses the middle plane; NaN if it does not."""
        (x0, y0), (x1, y1) = self._fractions[network.chains.tail].T, self._fractions[network.chains.head].T
        rise = np.where((y0 >= 0.5) != (y1 >= 0.5), y1 - y0, np.nan)
        return np.round(x0 + (x1 - x0) * (0.5 - y0) / rise, 9)

    def _notch(self) -> Flags:
        crossings = np.where(self._crosses_a_face, np.nan, self._crossings(self._source))
        is_cut, is_left = crossings < 0.5, crossings >= 0.5
        if not is_left.any():
            raise ValueError(
                "the strip is in two pieces, or the notch would part it: no segment crosses its middle "
                "beyond the notch's tip. A larger sample may do."
            )
        if not is_cut.any() or self._fixed[self._nodes_of(is_cut | is_left), 1].all():
            raise ValueError(
                "the strip is too small for a notch: its grips reach to its middle, or no segment lies in "
                "the notch's way. Give more `repeats`, or a larger network."
            )
        return is_cut

    def _nodes_of(self, segments: Flags) -> Flags:
        chains = self._source.chains
        nodes = np.zeros(len(self._source.positions), bool)
        nodes[chains.tail[segments]] = nodes[chains.head[segments]] = True
        return nodes


def as_sample(given: Sample | Network) -> Sample:
    """A network with no grips of its own stands for its strip."""
    if isinstance(given, Network) and not given.fixed.any():
        return Strip(given)
    if not isinstance(given, Sample):
        raise ValueError(
            f"sample: {shown(given)} is not a lattice, a strip or a network with no grips. Give one such as "
            "SquareLattice.random(80, 20, 0.5, 0) or Strip(network)."
        )
    return given


def _lies_free(network: Network) -> bool:
    """Whether the network has a rectangular box, but no segment crosses its faces."""
    if network.box is None or not periodic.is_rectangular(network.box):
        return False
    home = periodic.cell_of(network.positions, network.box)
    return not (network.images + home[network.chains.head] - home[network.chains.tail]).any()


def _spacing(network: Network) -> float:
    extents = network.segment_extent
    return float(np.median(extents[extents > 0])) if extents.any() else 1.0


def _counts(repeats: int | Sequence[int], dimensions: int) -> list[int]:
    counts = [repeats] * dimensions if isinstance(repeats, Integral) else repeats
    if not isinstance(counts, list | tuple | np.ndarray) or len(counts) != dimensions:
        raise ValueError(f"repeats: {shown(repeats)} is not a whole number, or one for each of the {dimensions} axes.")
    return [whole("repeats", count, 1) for count in counts]
