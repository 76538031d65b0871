"""Nothing of the user's is lost, and nothing in their folder is obeyed unasked."""

import pytest

import entnet_core as en
from tests.support.runs import configure, run, store

SMALL = {"phi_s": 0.5, "N_y": 4, "seeds": 1}


@pytest.mark.parametrize("theirs", ["sweep.zarr/thesis.txt", "viewer.html"])
def test_a_run_refuses_to_replace_what_it_did_not_write(tmp_path, theirs):
    configure(tmp_path, SMALL | {"figures": "summary"})
    file = tmp_path / "results" / theirs
    file.parent.mkdir(parents=True)
    file.write_text("mine")
    assert "left as it is" in run(tmp_path, succeeds=False)
    assert file.read_text() == "mine"
    assert not (tmp_path / "results" / "journal").exists()


@pytest.mark.parametrize(("command", "theirs"), [(("view", "net.json"), "net.html"), (("init",), "entnet.schema.json")])
def test_so_do_the_other_commands(tmp_path, command, theirs):
    en.SquareLattice.random(8, 4, 0, 0).network().save(tmp_path / "net.json")
    (tmp_path / theirs).write_text("mine")
    assert theirs in run(tmp_path, "entnet", *command, succeeds=command == ("init",))
    assert (tmp_path / theirs).read_text() == "mine"


def test_folders_named_default_play_no_part(tmp_path):
    configure(tmp_path, SMALL)
    (tmp_path / "default").mkdir()
    (tmp_path / "profiles" / "default").mkdir(parents=True)
    (tmp_path / "profiles" / "default" / "config.yaml").write_text("dry-run: true")
    run(tmp_path)
    assert store(tmp_path).converged.all()


def test_only_a_store_with_other_files_is_moved_aside(tmp_path):
    for seeds, has_notes in ((1, False), (2, True), (3, False)):
        configure(tmp_path, SMALL | {"seeds": seeds})
        run(tmp_path)
        assert (tmp_path / "results" / "earlier").exists() == (seeds == 3)
        if has_notes:
            (tmp_path / "results" / "sweep.zarr" / "notes.txt").write_text("mine")
    assert (tmp_path / "results" / "earlier" / "sweep-1.zarr" / "notes.txt").read_text() == "mine"
