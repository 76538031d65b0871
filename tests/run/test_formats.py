"""What a release stored opens in every later one. The files in tests/data/format_1.zip are never rewritten."""

import errno
import json
import shutil
import zlib

import pytest
import xarray as xr

import entnet_core as en
from entnet_core.run.stores.journal import JournalWriter, read_records
from entnet_core.run.worker import failure
from entnet_core.support.errors import UserError
from tests.support.networks import DATA
from tests.support.runs import RUN, configure, run, store


@pytest.fixture
def stored(tmp_path, monkeypatch):
    shutil.unpack_archive(DATA / "format_1.zip", tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_a_store_and_its_journal_of_format_1(stored):
    dataset = xr.open_zarr("results/sweep.zarr").load()
    cell = dataset.sel(phi_s=0.5, N_y=20, law="nonlinear", seed=0)
    assert (cell.lambda_c, cell.l_tip) == (pytest.approx(5.68991, abs=1e-5), 5)
    assert en.restore(cell)[1].max_stretch == pytest.approx(5, abs=1e-4)
    records = [record for _, record in read_records(stored / "results/journal/sweep", "critical_stretch")]
    assert sorted(record.values["lambda_c"] for record in records) == sorted(dataset.lambda_c.values.ravel())


def test_a_network_file_of_format_1(stored):
    network = en.Network.load("network.json")
    assert en.relax(network, en.LinearLaw(), 3).energy == pytest.approx(0.6428155, rel=1e-6)


def test_a_journal_passes_over_damage_and_refuses_a_newer_format(tmp_path):
    first, second = JournalWriter(tmp_path, "s", 0), JournalWriter(tmp_path, "s", 0)
    for writer, key in ((first, "a"), (first, "b"), (second, "c")):
        writer.write(key, failure("planted"))
    first.close()
    second.close()
    damaged = tmp_path / "s-0-0.log"
    damaged.write_bytes(damaged.read_bytes().replace(b"planted", b"plante\0", 1))
    assert [key for key, _ in read_records(tmp_path, "s")] == ["b", "c"]
    damaged.write_bytes(b"2 d %08x {}\n" % zlib.crc32(b"2 d {}"))
    with pytest.raises(UserError, match="newer entnet"):
        list(read_records(tmp_path, "s"))


@pytest.fixture
def released(tmp_path, monkeypatch):
    """A study of each kind, with its journal, as commit 12ecd9f wrote them."""
    shutil.unpack_archive(DATA / "released_12ecd9f.zip", tmp_path)
    monkeypatch.chdir(tmp_path)
    config = tmp_path / "config.yaml"
    config.write_text(config.read_text().replace("lattice:", "sample:"))
    return {path.stem: xr.open_zarr(path).load() for path in (tmp_path / "results").glob("*.zarr")}


def test_a_releases_stores_open_and_restore(released):
    assert len(released) == 10
    for dataset in released.values():
        axes = {"phi_s", "N_y", "law", "seed", "aspect_ratio", "network"} & set(dataset.dims)
        assert en.restore(dataset.isel(dict.fromkeys(axes, 0)))[1].certified


def test_restore_notices_a_sample_that_is_not_the_stored_one(stored):
    cell = xr.open_zarr("results/sweep.zarr").load().sel(phi_s=0.5, N_y=20, law="linear", seed=0)
    with pytest.raises(ValueError, match="stored"):
        en.restore(cell.assign_coords(seed=1))


def test_a_releases_stores_are_moved_aside_and_its_lattices_keep_their_digits(tmp_path, released):
    assert "earlier" in run(tmp_path, *RUN, "stores")
    for name, dataset in released.items():
        (kept,) = tmp_path.glob(f"results/earlier/**/{name}*.zarr")
        xr.testing.assert_identical(xr.open_zarr(kept).load(), dataset)
        # A slack chain's stretch, and so a slack node's place, is not unique. Either chain of a series may break.
        unique = dataset.drop_vars(["gap", "seconds", "finished_at", "x", "y", "break_layer"], errors="ignore")
        unique = unique.sel(stretch=unique.stretch > 1) if "stretch" in unique.dims else unique
        xr.testing.assert_allclose(store(tmp_path, name)[list(unique)].sel(unique.coords), unique, rtol=1e-3, atol=1e-4)


@pytest.mark.filterwarnings("ignore:.*Zarr (V|format )3")
def test_a_subset_can_be_saved(tmp_path):
    en.run_study(kind="fracture", phi_s=[0.2, 0.6], N_y=4, seeds=2, output=tmp_path, progress=False)
    subset = xr.open_zarr(tmp_path / "study.zarr").sel(phi_s=[0.6])
    subset.to_zarr(tmp_path / "subset.zarr")
    xr.testing.assert_identical(xr.open_zarr(tmp_path / "subset.zarr"), subset)


def test_a_file_system_without_locks_refuses_no_one(tmp_path, monkeypatch):
    def unsupported(*arguments):
        raise OSError(errno.ENOSYS, "no locks here")

    monkeypatch.setattr("fcntl.flock", unsupported)
    for _ in range(2):
        assert en.run_study(kind="two_chain", delta=1, output=tmp_path, progress=False).converged.all()


def test_every_chunk_is_written_and_a_lost_one_is_noticed(tmp_path):
    configure(tmp_path, {"phi_s": 0, "seeds": 1, "N_y": 4, "solver": "descent"})
    run(tmp_path)
    chunk = tmp_path / "results/sweep.zarr/certified/0.0.0.0"
    assert (chunk.read_bytes(), (chunk.parents[1] / "seed/0").read_bytes()) == (bytes(1), bytes(8))
    for damage in (chunk.unlink, lambda: (chunk.parents[1] / "gamma0/0.0.0.0").write_bytes(b"abc")):
        damage()
        assert "is stale" in run(tmp_path, "entnet", "status", "config.yaml")
        run(tmp_path)
        assert "current" in run(tmp_path, "entnet", "status", "config.yaml")


def test_a_network_file_of_format_3():
    """tests/data/network_format_3.json is as commit 96d8f5d wrote it, and is never rewritten."""
    network = en.Network.load(DATA / "network_format_3.json")
    assert network.tube_modulus == pytest.approx(201567.1299650693, rel=1e-12)
    assert en.shear_modulus(network, en.GaussianLaw()) == pytest.approx(587842.056, rel=1e-6)
    assert en.shear_modulus(network.swollen(8), en.GaussianLaw()) == pytest.approx(226056.349, rel=1e-6)


def test_a_network_file_of_format_2():
    """tests/data/network_format_2.json is as commit 4306631 wrote it, and is never rewritten."""
    network = en.Network.load(DATA / "network_format_2.json")
    assert (len(network.chains), network.entangled.sum(), network.tube_modulus) == (12, 12, 0)
    stored = json.loads((DATA / "network_format_2.json").read_text())
    assert (network.positions.tolist(), network.lengths.tolist()) == (stored["positions"], stored["lengths"])


def test_a_network_file_of_format_4(tmp_path):
    """tests/data/network_format_4.json is as commit f711789 wrote it, and is never rewritten."""
    network = en.Network.load(DATA / "network_format_4.json")
    network.save(tmp_path / "again.json")
    stored, again = (json.loads(file.read_text()) for file in (DATA / "network_format_4.json", tmp_path / "again.json"))
    assert (stored.pop("format_version"), again["format_version"]) == (4, 5)
    assert {key: again[key] for key in stored} == stored
