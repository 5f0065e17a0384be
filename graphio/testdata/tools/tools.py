"""Writes one graph with NetworkX, igraph, SciPy, NumPy, pandas and Graphviz, and reads such files back.
projects.sh writes the samples of the dependency tools.

    tools.py write          writes the samples into this folder
    tools.py read FILE...   prints each file's edges as JSON, read by the tool that its name starts with
"""
import ast
import json
import os
import subprocess
import sys

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse

NAMES = ["Åsa", "b&<c>", "007", "7"]
EDGES = [(0, 1, 2), (1, 2, 1.5), (2, 0, 3), (2, 3, 0.1), (3, 3, 4)]


def write():
    os.chdir(os.path.dirname(os.path.abspath(__file__)))
    g = nx.DiGraph()
    for a, b, weight in EDGES:
        g.add_edge(NAMES[a], NAMES[b], weight=weight, kind="x, y")
    nx.write_edgelist(g, "networkx.edgelist")
    nx.write_weighted_edgelist(g, "networkx.weighted")
    nx.write_graphml_xml(g, "networkx.graphml")
    nx.write_graphml_xml(nx.MultiDiGraph(g), "networkx.multi.graphml")
    for name, graph in ("networkx", g), ("networkx.multi", nx.MultiDiGraph(g)):
        nx.write_gml(graph, name + ".gml")
        with open(name + ".json", "w") as file:
            json.dump(nx.node_link_data(graph), file, indent=1)
    nx.write_pajek(g, "networkx.net")
    nx.nx_pydot.write_dot(g, "networkx.dot")
    nx.to_pandas_edgelist(g).sort_index(axis=1).to_csv("pandas.edges.csv")
    nx.to_pandas_adjacency(g).to_csv("pandas.matrix.csv")
    for output in ["canon", "dot"]:
        subprocess.run(["dot", "-T" + output, "networkx.dot", "-o", f"graphviz.{output}.gv"], check=True)

    i = igraph.Graph([e[:2] for e in EDGES], directed=True, vertex_attrs={"name": NAMES}, edge_attrs={"weight": [e[2] for e in EDGES]})
    i.write_edgelist("igraph.edgelist")
    i.write_ncol("igraph.ncol")
    i.write_graphml("igraph.graphml")
    i.write_gml("igraph.gml", creator="igraph")
    i.write_pajek("igraph.net")
    i.write_dot("igraph.dot")
    i.write_dimacs("igraph.dimacs", 0, 3, "weight")
    i.write_adjacency("igraph.adjacency", attribute="weight")

    m = nx.to_numpy_array(g)
    np.savetxt("numpy.txt", m, header="weights")
    scipy.io.mmwrite("scipy.array.mtx", m)
    scipy.io.mmwrite("scipy.coordinate.mtx", scipy.sparse.coo_matrix(m))
    scipy.io.mmwrite("scipy.pattern.mtx", scipy.sparse.coo_matrix(m), field="pattern")
    np.save("numpy.npy", m)
    np.save("numpy.fortran.npy", np.asfortranarray(np.ceil(m).astype(">u2")))
    np.savez_compressed("numpy.npz", names=NAMES, weights=m)
    for name, spelled in ("numpy.print", str(m)), ("numpy.repr", repr(m)), ("numpy.json", json.dumps(m.tolist(), indent=1)):
        with open(name, "w") as file:
            print(spelled, file=file)
    for layout in "csr", "csc", "coo", "dia":
        scipy.sparse.save_npz(f"scipy.{layout}.npz", scipy.sparse.coo_matrix(m).asformat(layout))
    scipy.sparse.save_npz("scipy.bsr.npz", scipy.sparse.bsr_matrix(np.ceil(m).astype("f4"), blocksize=(2, 4)), compressed=False)
    both = np.ceil(m + m.T).astype(int)
    scipy.io.mmwrite("scipy.symmetric-array.mtx", both)
    scipy.io.mmwrite("scipy.symmetric.mtx", scipy.sparse.coo_matrix(both))


def from_matrix(m, names=None):
    m = scipy.sparse.coo_matrix(m)
    names = names or [str(v + 1) for v in range(m.shape[0])]
    return [(names[a], names[b], weight) for a, b, weight in zip(m.row, m.col, m.data) if weight]


def from_networkx(g):
    return [(a, b, str(data.get("weight", 1)).strip('"')) for a, b, data in g.edges(data=True)]


def from_igraph(g, attribute="weight", first=0):
    names = g.vs["name"] if "name" in g.vs.attributes() else [str(v + first) for v in range(g.vcount())]
    return [(names[e.source], names[e.target], e.attributes().get(attribute, 1)) for e in g.es]


def from_graphviz(path):
    program = r'E { printf("%s\t%s\t%s\n", tail.name, head.name, aget($, "weight")) }'
    lines = subprocess.run(["gvpr", "-q", program, path], check=True, capture_output=True, text=True).stdout.splitlines()
    return [(a, b, weight or 1) for a, b, weight in (line.split("\t") for line in lines)]


def read(path):
    name = os.path.basename(path)
    if name.endswith((".dot", ".gv")):
        return from_graphviz(path)
    if name.endswith(".mtx"):
        return from_matrix(scipy.io.mmread(path))
    if name.startswith("scipy."):
        return from_matrix(scipy.sparse.load_npz(path))
    if name.endswith(".npy"):
        return from_matrix(np.load(path).astype(float))
    if name.startswith("networkx.") and name.endswith(".json"):
        return from_networkx(nx.node_link_graph(json.load(open(path))))
    if name.startswith("networkx.") and name.endswith(".gml"):
        return from_networkx(nx.read_gml(path))
    if name == "pandas.matrix.csv":
        table = pd.read_csv(path, index_col=0, float_precision="round_trip")
        return from_matrix(table.to_numpy(), list(table.columns))
    return {
        "networkx.edgelist": lambda: from_networkx(nx.read_edgelist(path, create_using=nx.MultiDiGraph)),
        "networkx.weighted": lambda: from_networkx(nx.read_weighted_edgelist(path, create_using=nx.MultiDiGraph)),
        "networkx.graphml": lambda: from_networkx(nx.read_graphml(path)),
        "networkx.multi.graphml": lambda: from_networkx(nx.read_graphml(path)),
        "pandas.edges.csv": lambda: pd.read_csv(path, dtype=str)[["source", "target", "weight"]].values,
        "igraph.edgelist": lambda: from_igraph(igraph.Graph.Read_Edgelist(path)),
        "igraph.ncol": lambda: from_igraph(igraph.Graph.Read_Ncol(path)),
        "igraph.graphml": lambda: from_igraph(igraph.Graph.Read_GraphML(path)),
        "igraph.dimacs": lambda: from_igraph(igraph.Graph.Read_DIMACS(path, directed=True), "capacity", 1),
        "igraph.adjacency": lambda: from_igraph(igraph.Graph.Read_Adjacency(path, attribute="weight"), first=1),
        "networkx.net": lambda: from_networkx(nx.read_pajek(path)),
        "igraph.gml": lambda: from_igraph(igraph.Graph.Read_GML(path)),
        "igraph.net": lambda: from_igraph(igraph.Graph.Read_Pajek(path), first=1),
        "numpy.npz": lambda: from_matrix(np.load(path)["weights"]),
        "numpy.print": lambda: from_matrix(np.loadtxt(line.strip(" []\n") for line in open(path))),
        "numpy.repr": lambda: from_matrix(ast.literal_eval(open(path).read().removeprefix("array"))),
        "numpy.json": lambda: from_matrix(json.load(open(path))),
        "numpy.txt": lambda: from_matrix(np.loadtxt(path)),
    }[name]()


if sys.argv[1] == "write":
    write()
else:
    json.dump({path: [{"From": a, "To": b, "Weight": float(w)} for a, b, w in read(path)] for path in sys.argv[2:]}, sys.stdout)
