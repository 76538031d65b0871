"""One HTML page that needs no server and no network."""

import html
import json
from collections.abc import Mapping, Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from entnet_core.experiments.fracture import PureShear
from entnet_core.experiments.growth import CrackGrowth
from entnet_core.experiments.tensile import TensileTest
from entnet_core.model.laws.polymer import GaussianLaw
from entnet_core.model.laws.power import LinearLaw
from entnet_core.model.network import Network
from entnet_core.model.pieces import Pieces
from entnet_core.samples.sample import Sample
from entnet_core.solver.relaxation import relax
from entnet_core.solver.state import CriticalStretch, State
from entnet_core.studies.plan import describe
from entnet_core.studies.sample_keys import Cell
from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.checks import shown
from entnet_core.support.files import written_whole
from entnet_core.threshold.result import FractureThreshold
from entnet_core.topology.beads import Beads, primitive_paths
from entnet_core.topology.paths import PrimitivePaths
from entnet_core.viewer import scenes
from entnet_core.viewer.studies import study_payload, whole_cell
from entnet_core.viewer.view import MAX_SEGMENTS, Scene


class Explorer:
    """An interactive page, as `explore` makes it. It shows in a notebook, and `write_html` saves it.

    Attributes
    ----------
    notes
        What the page leaves out, as sentences.
    """

    def __init__(self, title: str, studies: list[dict[str, Any]], scenes: list[Scene]) -> None:
        self._data = {"title": title, "studies": studies, "scenes": scenes}
        self.notes: list[str] = [note for part in (*studies, *scenes) for note in part["notes"]]

    def __repr__(self) -> str:
        return f"<Explorer of {self._data['title']}; write_html(path) saves it>"

    def write_html(self, path: str | Path) -> None:
        """Save the page as one file, which opens in any browser and can be mailed.

        Parameters
        ----------
        path
            The file, which should end in .html.
        """
        with written_whole(Path(path)) as draft:
            draft.write_text(self.to_html(), encoding="utf-8")

    def to_html(self) -> str:
        """The whole page.

        Returns
        -------
        str
        """
        own = files(__package__)
        # With no "<" in it, nothing in a user's names can end the script that holds them.
        data = json.dumps(self._data, allow_nan=False, default=str).replace("<", "\\u003c")
        sources = [
            files("plotly") / "package_data" / "plotly.min.js",
            *(own / f"{name}.js" for name in ("geometry", "traces", "downloads", "network", "results", "page")),
        ]
        scripts = [f'<script type="application/json" id="data">{data}</script>']
        scripts += [f"<script>{source.read_text(encoding='utf-8')}</script>" for source in sources]
        return (own / "page.html").read_text(encoding="utf-8").replace("<!-- scripts -->", "\n".join(scripts))

    def _repr_html_(self) -> str:
        height = 700 + 560 * bool(self._data["studies"])
        size = f"width:100%;height:{height}px;border:0"
        page = html.escape(self.to_html())
        return f'<iframe sandbox="allow-scripts allow-downloads" style="{size}" srcdoc="{page}"></iframe>'


def explore(thing: Any, *, title: str = "entnet", samples: Sequence[Mapping[str, Any]] | None = None) -> Explorer:
    """An interactive page. The frames of its slider are solved now, and past 150,000 segments it shows a part.

    Parameters
    ----------
    thing
        A state, the result of a test or of a threshold, a network, beads or their paths, a Dataset, or a mapping from
        names to Datasets.
    title
        Of the page.
    samples
        The samples of a Dataset that get a scene, as in `[{"phi_s": 0.9, "seed": 9}]`. An axis that is left out has its
        first value. By default they are those with the least and the greatest result.

    Returns
    -------
    Explorer
    """
    if isinstance(thing, xr.Dataset):
        thing = {thing.attrs.get("study", "study"): thing}
    if isinstance(thing, Mapping) and thing and all(isinstance(one, xr.Dataset) for one in thing.values()):
        cells = _cells_by_study(thing, [samples] if isinstance(samples, Mapping) else samples or [])
        return Explorer(title, [study_payload(str(name), one, cells[name]) for name, one in thing.items()], [])
    if samples:
        raise ValueError("samples: they are cells of a study's store, and this is no store.")
    return Explorer(title, [], _scenes(thing))


def _cells_by_study(stores: Mapping[Any, xr.Dataset], samples: Sequence[Any]) -> dict[Any, list[Cell]]:
    """Each sample goes to every study that has it."""
    cells: dict[Any, list[Cell]] = {name: [] for name in stores}
    for asked in samples:
        if not isinstance(asked, Mapping):
            raise ValueError(f"samples: {shown(asked)} is not a mapping from axes to values.")
        found = {name: cell for name, store in stores.items() if (cell := whole_cell(store, asked)) is not None}
        if not found:
            axes = dict.fromkeys(str(axis) for one in stores.values() for axis in one.get("converged", one).dims)
            raise ValueError(f"samples: no study has {describe(dict(asked))}. The axes are {', '.join(axes)}.")
        for name, cell in found.items():
            cells[name].append(cell)
    return cells


def _scenes(thing: Any) -> list[Scene]:
    if isinstance(thing, State | CriticalStretch):
        return [scenes.loading_scene("loading", thing if isinstance(thing, State) else thing.state)]
    if isinstance(thing, Beads | PrimitivePaths):
        return [scenes.paths_scene("primitive paths", primitive_paths(thing) if isinstance(thing, Beads) else thing)]
    if isinstance(thing, PureShear):
        return [scenes.loading_scene("notched", thing.notched), scenes.loading_scene("unnotched twin", thing.unnotched)]
    if isinstance(thing, CrackGrowth):
        if thing.state is None or thing.state.law is None:
            raise ValueError("thing: no chain broke in this growth, so there is nothing to step through.")
        breaks = thing.stretch, thing.chain, thing.force, _by_chain(thing.network, thing.chain, thing.place)
        return [scenes.tearing_scene("tearing", thing.network, thing.state.law, *breaks)]
    if isinstance(thing, TensileTest):
        curve = thing.stretch, thing.nominal_stress
        return [scenes.tensile_scene("tensile test", thing.network, thing.law, *curve, thing.broken_at, thing.place)]
    if isinstance(thing, FractureThreshold):
        return [_first_crack(thing)]
    if isinstance(thing, Network | Sample):
        return [_with_a_usual_law(thing if isinstance(thing, Network) else thing.network(notch=True))]
    raise ValueError(f"thing: {shown(thing)} is not a state, a test, a crack's growth, a network, paths or a Dataset.")


def _first_crack(threshold: FractureThreshold) -> Scene:
    crack = threshold.cracks[0]
    specimen = threshold._design.with_shape(crack.shape).specimen(crack.seed)
    broken_at = np.full(len(specimen.notched.chains), -1)
    broken_at[crack.chain] = crack.broken_at
    curve = crack.stretch, crack.gamma, crack.advance
    breaks = broken_at, _by_chain(specimen.notched, crack.chain, crack.place)
    return scenes.threshold_scene(f"seed {crack.seed}", specimen, threshold._design.law, *curve, *breaks, crack.gamma0)


def _by_chain(network: Network, chains: Integers, places: Floats) -> Floats:
    by_chain = np.full((len(network.chains), places.shape[1]), np.nan)
    by_chain[chains] = places
    return by_chain


def _with_a_usual_law(network: Network) -> Scene:
    """Unless the network has a law, strands that span only part of their length are taken to be Gaussian."""
    if len(network.chains.tail) > MAX_SEGMENTS or not Pieces(network).pulled_apart().any():
        return scenes.resting_scene("at rest", network)
    law = network.law or (GaussianLaw() if network.is_coiled else LinearLaw())
    scene = scenes.loading_scene("loading", relax(network, law, 2.0))
    scene["notes"].append(f"The network is loaded with {law!r}. For another law, explore a state.")
    return scene
