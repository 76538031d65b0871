import io

import meshio
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import entnet_core as en
from tests.support.networks import assert_same_network

NODES = "id,x,y\n7,0,0\n3,0,1.5\n9,1.25,2\n"
EDGES = "source,target,length,stiffness\n7,3,1.5,2\n3,9,2.5,1\n"
EXPECTED = en.Network([[0, 0], [0, 1.5], [1.25, 2]], [[0, 1], [1, 2]], lengths=[1.5, 2.5], stiffness=[2, 1])
GEL = en.end_linked(60, entanglements=2, conversion=0.9).with_loading("shear")


def read(tmp_path, nodes, edges):
    for name, content in (("nodes.csv", nodes), ("edges.csv", edges)):
        (tmp_path / name).write_text(content, encoding="utf-8")
    return en.read_edges(tmp_path / "nodes.csv", tmp_path / "edges.csv")


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text,
        lambda text: text.replace("x,y\n", "x,y\n-,mm,mm\n") + "Total,1,3.5\n",
        lambda text: text.replace(",", ";").replace(".", ","),
        lambda text: "A web\n\n" + text.upper().replace(",", "\t"),
        lambda text: text.replace("source,target", "node1,node2").replace("7,", "a,").replace("x,y", "x (mm),y (mm)"),
        lambda text: text.replace("id,x,y\n", "").replace("\n7,3", "\n7.0,3.0"),
    ],
)
def test_tables_read_alike(tmp_path, change):
    assert_same_network(read(tmp_path, change(NODES), change(EDGES)), EXPECTED)


def test_dataframes_and_a_workbook(tmp_path):
    nodes, edges = pd.read_csv(io.StringIO(NODES)), pd.read_csv(io.StringIO(EDGES))
    with pd.ExcelWriter(tmp_path / "web.xlsx") as book:
        nodes.to_excel(book, sheet_name="Nodes", index=False)
        edges.to_excel(book, sheet_name="Edges")
    for tables in ((nodes, edges), (nodes.set_index("id"), edges), (tmp_path / "web.xlsx",) * 2):
        assert_same_network(en.read_edges(*tables), EXPECTED)


@pytest.mark.parametrize(
    ("nodes", "edges", "words"),
    [
        (NODES + "3,5,5\n", EDGES, "nodes.csv, line 5: the id 3 is repeated"),
        (NODES, EDGES + "3,8,1,1\n", "edges.csv, line 4: the edge names the node 8"),
        (NODES.replace("1.25", ""), EDGES, "line 4: x is ''"),
        (NODES, EDGES.replace("length", "lenght"), "Did you mean length"),
        (NODES, EDGES.replace("2.5", "-1"), "line 3: length is -1"),
        (NODES, "7,3,1\n3,9,1\n", "3 columns with no headings are ambiguous"),
        (NODES.replace("x,y", "x (mm),y (mm)"), EDGES.replace("length", "length (m)"), "Use one unit"),
    ],
)
def test_a_bad_table_names_its_line(tmp_path, nodes, edges, words):
    with pytest.raises(ValueError, match=words):
        read(tmp_path, nodes, edges)


@pytest.mark.parametrize("network", [GEL, EXPECTED, en.SquareLattice.random(8, 6, 0.6, 0).network(True)], ids=repr)
def test_a_network_comes_back_whole_from_a_graph_and_from_its_file(tmp_path, network):
    assert_same_network(en.Network.from_networkx(network.to_networkx()), network)
    network.save(tmp_path / "n.json")
    assert_same_network(en.Network.load(tmp_path / "n.json"), network)


def test_a_plain_graph_becomes_springs():
    graph = nx.grid_2d_graph(3, 2)
    with pytest.raises(ValueError, match="has no place"):
        en.Network.from_networkx(graph)
    nx.set_node_attributes(graph, {node: node for node in graph}, "pos")
    assert en.Network.from_networkx(graph).chain_length.tolist() == [1] * 7


@pytest.mark.parametrize("ending", [".vtu", ".vtk", ".msh", ".dat", ".avs"])
def test_an_export_holds_every_line_at_its_true_length(tmp_path, ending):
    state = en.relax(GEL, en.GaussianLaw(), 1.5)
    en.export_state(state, tmp_path / f"s{ending}")
    mesh = meshio.read(tmp_path / f"s{ending}", "gmsh" if ending == ".msh" else None)
    assert np.diff(mesh.points[mesh.cells[0].data], axis=1)[:, 0] == pytest.approx(state.segment_vector, abs=1e-9)
    assert mesh.cell_data["tension"][0].max() == pytest.approx(state.tension.max())


@pytest.mark.parametrize("ending", [".stl", ".off", ".obj", ".ply", ".png"])
def test_a_format_that_cannot_hold_lines_with_data_is_refused(tmp_path, ending):
    with pytest.raises(ValueError, match="lines with data"):
        en.export_state(en.relax(GEL, en.GaussianLaw(), 1), tmp_path / f"s{ending}")
    assert not list(tmp_path.iterdir())


def test_a_column_that_is_not_read_is_named(tmp_path):
    with pytest.warns(en.ReadingWarning, match="'rest_len' is not read.*length"):
        read(tmp_path, NODES, EDGES.replace("length", "rest_len"))


@pytest.mark.parametrize("nodes", ["0,0\n0,1.5\n1.25,2\n", "x,y\n0,0\n0,1.5\n1.25,2\n", "0 0 0\n0 1.5 0\n1.25 2 0\n"])
@pytest.mark.parametrize("edges", ["0,1\n1,2\n", "1,2\n2,3\n"])
def test_nodes_with_no_ids_are_named_by_their_rows(tmp_path, nodes, edges):
    network = read(tmp_path, nodes, edges)
    assert network.positions[:, :2].tolist() == EXPECTED.positions.tolist()
    assert network.chains.ends.tolist() == [[0, 1], [1, 2]]


def test_rows_that_could_count_from_0_or_1_are_refused(tmp_path):
    with pytest.raises(ValueError, match="from 0 or from 1"):
        read(tmp_path, "0,0\n0,1.5\n1.25,2\n", "1,2\n")


def test_tables_in_a_box(tmp_path):
    foam = en.voronoi(6, 6, 0)
    np.savetxt(tmp_path / "nodes.txt", foam.positions)
    np.savetxt(tmp_path / "edges.txt", foam.chains.ends)
    for tables in ((foam.positions, foam.chains.ends), (tmp_path / "nodes.txt", tmp_path / "edges.txt")):
        assert en.read_edges(*tables, box=[6, 6]).segment_vector == pytest.approx(foam.segment_vector)
    keys = {"file": tables[0], "edges": tables[1], "box": [6, 6], "law": "gaussian", "stretch": 2}
    study = en.run_study(kind="bulk", progress=False, **keys)
    assert study.shear_modulus.item() == pytest.approx(en.shear_modulus(foam, en.GaussianLaw()))
    assert en.restore(study)[0].spanning == 2
