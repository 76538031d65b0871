"""Nothing of the user's is lost: a run replaces only what this very code wrote, and keeps or refuses all else."""

import itertools
import json
import sys
from contextlib import suppress
from pathlib import Path

from entnet_core.run.stores.zarr_store import read_attributes
from entnet_core.support.errors import UserError

EARLIER = "earlier"  # the folder within the results that holds what was moved aside
_OF_TOOLS = ".z", ".snakemake_timestamp"  # how the names of Zarr's and Snakemake's own files begin
_SIGNS_OF_A_VIEWER = b'<script type="application/json" id="data">{"title": ', b'"scenes": [', b"plotly.js"


def check_is_ours(store: Path) -> None:
    """Refuse, before any computing, to take the place of something that entnet never wrote."""
    if store.exists() and not (store.is_dir() and (not any(store.iterdir()) or "configuration" in _attributes(store))):
        raise UserError(
            f"{store} is not a store that entnet wrote, and is left as it is. Move it, or rename the study."
        )


def check_is_our_page(page: Path) -> None:
    """Every viewer holds its numbers in an element of one name, and is drawn by Plotly."""
    if page.exists() and not (page.is_file() and all(sign in page.read_bytes() for sign in _SIGNS_OF_A_VIEWER)):
        raise UserError(f"{page} is not a page that entnet wrote, and is left as it is. Move it, or name another.")


def keep_unless_replaceable(store: Path, code: str) -> None:
    """This code's store can be made again from the journal. Any other is moved aside, as is one with users' files."""
    check_is_ours(store)
    if not store.exists() or not any(store.iterdir()):
        return
    attributes = _attributes(store)
    if attributes.get("code_digest") != code:
        cause = f"other code wrote it (entnet {attributes.get('entnet_version')})"
    elif _has_other_files(store):
        cause = "it holds files that entnet did not write"
    else:
        return
    aside = free_place(store.parent, store.name)
    store.rename(aside)
    print(f"entnet: {store} is moved to {aside}, since {cause}.", file=sys.stderr)


def free_place(output: Path, name: str) -> Path:
    """In the folder of earlier results."""
    (output / EARLIER).mkdir(exist_ok=True)
    places = (output / EARLIER / f"{Path(name).stem}-{k}{Path(name).suffix}" for k in itertools.count(1))
    return next(place for place in places if not place.exists())


def _attributes(store: Path) -> dict[str, str]:
    """A store has them twice, so one that has lost a file is still known."""
    with suppress(OSError, ValueError, KeyError):
        return read_attributes(store) or json.loads((store / ".zmetadata").read_bytes())["metadata"][".zattrs"]
    return {}


def _has_other_files(store: Path) -> bool:
    """Zarr's own are its descriptions, and the numbered chunks of the arrays that entnet listed."""
    with suppress(OSError, ValueError, KeyError):
        arrays = {key.split("/")[0] for key in json.loads((store / ".zmetadata").read_bytes())["metadata"]}
        files = (file for file in store.rglob("*") if file.is_file() and not file.name.startswith(_OF_TOOLS))
        return not all(file.parent.name in arrays and file.name.replace(".", "").isdecimal() for file in files)
    return True
