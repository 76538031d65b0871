"""What a release stored opens in every later one. The files in tests/data/format_1.zip are never rewritten."""

import shutil
import zlib

import pytest
import xarray as xr

import entnet_core as en
from entnet_core.config.settings import load_config
from entnet_core.errors import UserError
from entnet_core.stores.dataset import gather
from entnet_core.stores.journal import JournalWriter, read_records
from entnet_core.sweep.worker import failure
from tests.support.networks import DATA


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
    gathered, failed = gather(load_config(stored / "config.yaml").plans["sweep"], stored / "results/journal/sweep")
    assert not failed
    xr.testing.assert_equal(gathered.lambda_c, dataset.lambda_c)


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
