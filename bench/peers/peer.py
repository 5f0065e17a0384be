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


def fastest_call(calls, runs):
    """Times the fastest of some named calls. Each is dropped as soon as it is behind the best so far."""
    from scipy.sparse.linalg import ArpackNoConvergence

    signal.signal(signal.SIGALRM, give_up)
    trials = []
    for name, call in calls.items():
        try:
            signal.setitimer(signal.ITIMER_REAL, 1.5 * min(trials)[0] if trials else 0)
            trials.append((*best_of(1, call), name))
            signal.setitimer(signal.ITIMER_REAL, 0)
        except (TimeoutError, ArpackNoConvergence):
            signal.setitimer(signal.ITIMER_REAL, 0)
    seconds, answer, name = min(trials)
    if seconds < PATIENCE:
        seconds = min(seconds, best_of(runs, calls[name])[0])
    return seconds, answer, name


def above_radius(a):
    """Returns a shift that the row and column sums put just above the largest real eigenvalue."""
    return min(a.sum(0).max(), a.sum(1).max()) + 1e-9 * abs(a).max()


def eigenvalue_calls(a, inverted, bases=(20, 40, 10, 5)):
    """Lists calls of eigs with several basis sizes and thread counts, and first in shift-invert mode if asked."""
    import numpy
    from scipy.sparse.linalg import eigs

    blas, ones = openblas(), numpy.ones(a.shape[0])

    def call(matrix, basis, threads=1, **mode):
        def solve():
            if blas:
                blas.openblas_set_num_threads(threads)
            values, _ = eigs(matrix, k=1, tol=1e-10, v0=ones, ncv=min(basis, a.shape[0]), **mode)
            return values[0].real

        return solve

    calls = {}
    if inverted:
        calls = {f"shift-invert, ncv {k}": call(a.tocsc(), k, sigma=above_radius(a)) for k in bases if k in (20, 10)}
    calls |= {f"ncv {k}": call(a, k, which="LR") for k in bases}
    if blas:
        calls["ncv 20, all cores"] = call(a, 20, os.cpu_count(), which="LR")
    return calls


def radius(path, runs):
    return fastest_call(eigenvalue_calls(load_matrix(path), False), runs)


def radius_by_any_mode(path, runs):
    return fastest_call(eigenvalue_calls(load_matrix(path), True), runs)


def radius_by_default_basis(path, runs):
    return fastest_call(eigenvalue_calls(load_matrix(path), True, bases=(20,)), runs)


def radius_by_two_bases(path, runs):
    return fastest_call(eigenvalue_calls(load_matrix(path), False, bases=(20, 8)), runs)


def factor(path, runs):
    """Runs splu with each of its orders, and answers with the sum of a solution."""
    import numpy
    import scipy.sparse
    from scipy.sparse.linalg import splu

    a = load_matrix(path)
    m = ((a.sum(1).max() + 1) * scipy.sparse.identity(a.shape[0]) - a).tocsc()
    options = {"diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}
    calls = {"COLAMD": lambda: splu(m), "MMD_AT_PLUS_A": lambda: splu(m, "MMD_AT_PLUS_A", **options)}
    seconds, name = min((best_of(runs, call)[0], name) for name, call in calls.items())
    return seconds, calls[name]().solve(numpy.ones(a.shape[0])).sum(), name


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
    tasks = (product, components, radius, radius_by_any_mode, radius_by_default_basis, radius_by_two_bases, factor, coreness, eades, scipy_version, igraph_version)
    name, path, runs = sys.argv[1:]
    seconds, answer, detail = {task.__name__: task for task in tasks}[name](path, int(runs))
    print(json.dumps({"seconds": seconds, "answer": float(answer), "detail": detail}))


if __name__ == "__main__":
    main()
