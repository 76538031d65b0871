"""A later run computes only what is new."""

import shutil

import entnet_core as en
from tests.support.networks import LAWS, ROOT
from tests.support.runs import RUN, assert_undisturbed, configure, records, run, store


def test_more_seeds_fractions_sizes_and_shards(tmp_path):
    configure(tmp_path, {"seeds": 2})
    run(tmp_path)
    first = store(tmp_path)
    assert "Nothing to be done" in run(tmp_path, *RUN, "--verbose")
    configure(tmp_path, {"seeds": 3, "phi_s": [0.7, 0.1, 0.3], "N_y": [8, 4]}, shards=2)
    run(tmp_path)
    grown = store(tmp_path)
    assert (len(records(tmp_path)), len(records(tmp_path, "relax_twin"))) == (18, 18)
    assert (grown.phi_s.values.tolist(), grown.N_y.values.tolist()) == ([0.7, 0.1, 0.3], [8, 4])
    assert (grown.finished_at.sel(first.finished_at.coords) == first.finished_at).all()
    assert_undisturbed(grown)
    configure(tmp_path, {"seeds": 2})
    run(tmp_path)
    assert store(tmp_path).identical(first)


def test_an_edited_law_or_table_is_computed_again(tmp_path):
    def compute(beta):
        laws = {"steep": {"kind": "langevin", "beta": beta}, "fibre": {"kind": "table", "file": "fibre.csv"}}
        configure(tmp_path, {"seeds": 1, "law": ["linear", "steep", "fibre"]}, laws=laws)
        run(tmp_path)
        built = {"steep": en.LangevinLaw(beta=beta), "fibre": en.TabulatedLaw.from_file(table)}
        assert_undisturbed(store(tmp_path), LAWS | built)
        return len(records(tmp_path))

    table = shutil.copy(ROOT / "examples" / "fibre.csv", tmp_path / "fibre.csv")
    assert (compute(0.6), compute(0.8)) == (6, 8)
    table.write_text("".join(table.read_text().splitlines(keepends=True)[:-30]))
    assert compute(0.8) == 10
