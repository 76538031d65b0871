"""A network's arrays, and what follows from them. `Network` adds the ways to make, change and save one."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from entnet_core.model import inputs
from entnet_core.model.chains import Chains
from entnet_core.model.composition import Composition
from entnet_core.model.connections import Connections, dangling_trees
from entnet_core.model.laws.polymer import FreelyJointedLaw
from entnet_core.model.loadings import Loading
from entnet_core.model.tube import Tube
from entnet_core.support.arrays import Flags, Floats, Integers


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Structure:
    positions: Floats
    chains: Chains
    fixed: Flags
    pull: Floats
    watched: Flags
    box: Floats | None
    images: Integers
    segment_length: Floats
    stiffness: Floats
    break_stretch: Floats | None
    loading: Loading
    units: str | None
    composition: Composition | None
    component: Integers
    tube: Tube
    volume_fraction: float | None
    weak_force: Floats
    law: FreelyJointedLaw | None
    recipe_keys: dict[str, Any] | None

    @property
    def lengths(self) -> Floats:
        """Each segment's rest length: another name for `segment_length`."""
        return self.segment_length

    @property
    def tube_modulus(self) -> float:
        """The shear modulus of its `tube`, in force per area; 0 if it has none."""
        return self.tube.modulus

    @cached_property
    def chain_length(self) -> Floats:
        """Each chain's rest length."""
        return self.chains.total(self.segment_length)

    @cached_property
    def entangled(self) -> Flags:
        """For each node, whether some chain slides through it."""
        return np.bincount(self.chains.tail[self.chains.is_inner], minlength=len(self.positions)) > 0

    @cached_property
    def segment_vector(self) -> Floats:
        """Each segment's vector at rest, from its first node to its second."""
        return inputs.read_only(self._vectors(self.positions, self.box))

    @cached_property
    def segment_extent(self) -> Floats:
        """The length of each segment's vector at rest. A polymer strand spans only a part of its rest length."""
        return inputs.read_only(np.sqrt(np.einsum("sa,sa->s", self.segment_vector, self.segment_vector)))

    @property
    def is_coiled(self) -> bool:
        """Whether the chains span clearly less than their rest lengths, as polymer strands do."""
        return bool(self.segment_extent.sum() < 0.9 * self.segment_length.sum())

    @cached_property
    def is_graded(self) -> bool:
        """Whether it moves in a plane, and a tenth of its chains are over thirty times as long as another tenth."""
        if self.box is not None or not self.fixed[:, 2:].all():
            return False
        short, long = np.quantile(self.chain_length, [0.1, 0.9])
        return bool(long > 30 * short)

    @cached_property
    def spanning(self) -> int:
        """In how many independent directions the network winds through its box: 0 to 3."""
        return Connections(len(self.positions), self.chains.tail, self.chains.head, self.images).spanning()

    def _trapped_contour(self) -> float:
        """The rest length of the chains that have no free end, and belong to a piece that winds through the box."""
        chains = self.chains
        nodes = len(self.positions)
        is_tied = dangling_trees(nodes, *chains.ends.T).depth == 0
        kept = is_tied[chains.owner]
        winds = Connections(nodes, chains.tail[kept], chains.head[kept], self.images[kept]).winds()
        return float(self.segment_length[kept][winds].sum())

    def _arguments(self) -> dict[str, Any]:
        """What would build this network again. Whatever has its default is None."""
        plain = {name: getattr(self, name) for name in ("positions", "chains", "fixed", "pull", "watched", "box")}
        return plain | {
            "images": None if self.box is None else self.images,
            "lengths": None if self.segment_length is self.segment_extent else self.segment_length,
            "stiffness": None if (self.stiffness == 1).all() else self.stiffness,
            "break_stretch": self.break_stretch,
            "loading": self.loading,
            "weak_force": self.weak_force if self.weak_force.any() else None,
            "tube": self.tube,
            "volume_fraction": self.volume_fraction,
            "units": self.units,
            "composition": self.composition and self.composition._asdict(),
            "law": self.law,
            "recipe_keys": self.recipe_keys,
            "component": self.component if self.component.any() else None,
        }

    def _vectors(self, positions: Floats, box: Floats | None) -> Floats:
        vectors = positions.take(self.chains.head, axis=0) - positions.take(self.chains.tail, axis=0)
        return vectors if box is None else vectors + self.images @ box
