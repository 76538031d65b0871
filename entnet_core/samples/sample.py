"""What an experiment may ask of a sample."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol, runtime_checkable

from entnet_core.model.network import Network
from entnet_core.support.arrays import Flags, Integers


class Band(NamedTuple):
    """The middle half of a sample's width, where its sides are not felt.

    Attributes
    ----------
    nodes
        For each node, whether it lies in the band.
    top_grip
        Whether it does, and the upper grip holds it.
    section
        The band's width in 2D, or its area in 3D.
    whole_section
        The same of the whole sample.
    """

    nodes: Flags
    top_grip: Flags  # those of the nodes that the upper grip holds
    section: float
    whole_section: float  # of the whole sample


@runtime_checkable
class Sample(Protocol):
    """A piece of material between two grips that pull along y. Both of its networks have the same nodes."""

    def network(self, notch: bool = False) -> Network:
        """The sample with its notch, or its unnotched twin.

        Parameters
        ----------
        notch
            Whether to cut the notch, halfway across.

        Returns
        -------
        Network
        """

    def band(self) -> Band:
        """Where energy and stress are measured.

        Returns
        -------
        Band
        """

    def layers(self, network: Network) -> Integers:
        """Each segment's layer around the notch's tip, from 1.

        Parameters
        ----------
        network
            The sample's, with or without its notch.

        Returns
        -------
        ndarray
            With shape (segments,).
        """

    def layer_count(self) -> int:
        """How many layers lie between the tip and the grips.

        Returns
        -------
        int
        """

    def tip(self, notched: Network) -> int:
        """The first segment ahead of the notch.

        Parameters
        ----------
        notched
            The sample's notched network.

        Returns
        -------
        int
            That segment's index.
        """


@dataclass(frozen=True)
class FixedEntanglements:
    """A sample in which every entanglement is fixed where it sits."""

    sliding: Sample

    def network(self, notch: bool = False) -> Network:
        return self.sliding.network(notch).spring_reference()

    def band(self) -> Band:
        return self.sliding.band()

    def layers(self, network: Network) -> Integers:
        return self.sliding.layers(network)

    def layer_count(self) -> int:
        return self.sliding.layer_count()

    def tip(self, notched: Network) -> int:
        return self.sliding.tip(notched)
