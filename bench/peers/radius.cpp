// Times Spectra on the largest real eigenvalue: radius FILE RUNS. The file and the output are as for peer.py.
// It takes the faster of two basis sizes, and Lanczos's method if the matrix is symmetric.
// Without arguments it reports Spectra's version.
#include <Spectra/GenEigsSolver.h>
#include <Spectra/MatOp/SparseGenMatProd.h>
#include <Spectra/SymEigsSolver.h>
#include <Spectra/Util/Version.h>

#include <algorithm>
#include <chrono>
#include <complex>
#include <cstdio>
#include <cstdlib>

#include "matrix.h"

using Product = Spectra::SparseGenMatProd<double, Eigen::RowMajor>;

// Returns whether the solver converged.
template <class Solver> bool solve(const Matrix &a, int basis, Spectra::SortRule rule, double &value) {
  Product product(a);
  Solver solver(product, 1, std::min<int>(basis, a.rows()));
  const Eigen::VectorXd ones = Eigen::VectorXd::Ones(a.rows());
  solver.init(ones.data());
  if (solver.compute(rule, 1000, 1e-10) < 1) return false;
  value = std::real(solver.eigenvalues()[0]);
  return true;
}

int main(int argc, char **argv) {
  if (argc != 3) {
    std::printf("{\"detail\": \"Spectra %d.%d.%d\"}\n", SPECTRA_MAJOR_VERSION, SPECTRA_MINOR_VERSION, SPECTRA_PATCH_VERSION);
    return 0;
  }
  const Matrix a = readMatrix(argv[1]);
  const bool symmetric = (a - Matrix(a.transpose())).norm() == 0;
  double best = 1e300, answer = 0;
  int bestBasis = 0;
  for (const int basis : {20, 8}) {
    double spent = 0;
    for (int runs = std::atoi(argv[2]); runs > 0 && spent < 2; runs--) {
      double value = 0;
      const auto start = std::chrono::steady_clock::now();
      const bool converged = symmetric ? solve<Spectra::SymEigsSolver<Product>>(a, basis, Spectra::SortRule::LargestAlge, value)
                                       : solve<Spectra::GenEigsSolver<Product>>(a, basis, Spectra::SortRule::LargestReal, value);
      const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
      if (!converged) break;
      if (took.count() < best) best = took.count(), answer = value, bestBasis = basis;
      spent += took.count();
    }
  }
  if (bestBasis == 0) {
    std::fprintf(stderr, "Spectra did not converge\n");
    return 1;
  }
  std::printf("{\"seconds\": %.9g, \"answer\": %.17g, \"detail\": \"%s, ncv %d\"}\n", best, answer, symmetric ? "Lanczos" : "Arnoldi", bestBasis);
}
