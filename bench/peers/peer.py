"""Times SciPy or igraph on one input: peer.py TASK FILE RUNS.

Prints one JSON object: the best seconds, the answer, and how it was run.
A matrix file holds, little-endian, the int32 counts n and m, then a CSR
matrix: n + 1 int32 pointers, m int32 columns and m float64 values.
"""

import ctypes
import json
import os
import signal
import sys
import time

PATIENCE = 5.0  # seconds after which a measurement is not repeated


def best_of(runs, work):
    best, spent = float("inf"), 0.0
    for _ in range(runs):
        start = time.perf_counter()
        answer = work()
        seconds = time.perf_counter() - start
        best, spent = min(best, seconds), spent + seconds
        if spent > PATIENCE:
            break
    return best, answer


def load_matrix(path):
    import numpy
    import scipy.sparse

    with open(path, "rb") as file:
        n, m = numpy.fromfile(file, "<i4", 2)
        pointers = numpy.fromfile(file, "<i4", n + 1)
        columns = numpy.fromfile(file, "<i4", m)
        values = numpy.fromfile(file, "<f8", m)
    return scipy.sparse.csr_matrix((values, columns, pointers), shape=(n, n))


def product(path, runs):
    import numpy

    a = load_matrix(path)
    x = 1 / (1.0 + numpy.arange(a.shape[0]) % 97)
    seconds, y = best_of(8 * runs, lambda: a @ x)
    return seconds, x @ y, ""


def components(path, runs):
    from scipy.sparse.csgraph import connected_components

    a = load_matrix(path)
    seconds, (count, _) = best_of(runs, lambda: connected_components(a, connection="strong"))
    return seconds, count, ""


def openblas():
    try:
        library = ctypes.CDLL("libopenblas.so.0")
    except OSError:
        return None
    library.openblas_get_corename.restype = ctypes.c_char_p
    return library


def give_up(_signal, _frame):
    raise TimeoutError


def radius(path, runs):
    """Runs eigs with the fastest of several basis sizes and thread counts."""
    import numpy
    from scipy.sparse.linalg import ArpackNoConvergence, eigs

    a, blas = load_matrix(path), openblas()
    ones = numpy.ones(a.shape[0])

    def solve(basis, threads):
        if blas:
            blas.openblas_set_num_threads(threads)
        values, _ = eigs(a, k=1, which="LR", tol=1e-10, v0=ones, ncv=min(basis, a.shape[0]))
        return abs(values[0])

    choices = [(20, 1), (40, 1), (10, 1), (5, 1)] + ([(20, os.cpu_count())] if blas else [])
    signal.signal(signal.SIGALRM, give_up)
    trials = []
    for choice in choices:
        try:
            # A choice is dropped as soon as it is behind the best so far.
            signal.setitimer(signal.ITIMER_REAL, 1.2 * min(trials)[0] if trials else 0)
            trials.append((*best_of(1, lambda: solve(*choice)), choice))
            signal.setitimer(signal.ITIMER_REAL, 0)
        except (TimeoutError, ArpackNoConvergence):
            signal.setitimer(signal.ITIMER_REAL, 0)
    seconds, rho, choice = min(trials)
    if seconds < PATIENCE:
        seconds = min(seconds, best_of(runs, lambda: solve(*choice))[0])
    return seconds, rho, f"ncv {choice[0]}"


def coreness(path, runs):
    import igraph

    seconds, cores = best_of(runs, lambda: igraph.Graph.Read_Edgelist(path).coreness(mode="in"))
    return seconds, max(cores), ""


def eades(path, runs):
    import igraph

    graph = igraph.Graph.Read_Edgelist(path)
    seconds, cut = best_of(runs, lambda: graph.feedback_arc_set(method="eades"))
    return seconds, len(cut), ""


def scipy_version(_path, _runs):
    import scipy.sparse.linalg

    blas = openblas()
    core = f" (OpenBLAS, {blas.openblas_get_corename().decode()} kernels)" if blas else ""
    return 0, 0, f"SciPy {scipy.__version__}{core}"


def igraph_version(_path, _runs):
    import igraph

    return 0, 0, f"igraph {igraph.__version__}"


def main():
    tasks = (product, components, radius, coreness, eades, scipy_version, igraph_version)
    name, path, runs = sys.argv[1:]
    seconds, answer, detail = {task.__name__: task for task in tasks}[name](path, int(runs))
    print(json.dumps({"seconds": seconds, "answer": float(answer), "detail": detail}))


if __name__ == "__main__":
    main()
