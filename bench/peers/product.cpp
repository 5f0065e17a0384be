// Times Eigen's sparse product: product FILE RUNS. The file and the output are as for peer.py.
// Without arguments it reports Eigen's version.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>

#include "matrix.h"

int main(int argc, char **argv) {
  if (argc != 3) {
    std::printf("{\"detail\": \"Eigen %d.%d.%d\"}\n", EIGEN_WORLD_VERSION, EIGEN_MAJOR_VERSION, EIGEN_MINOR_VERSION);
    return 0;
  }
  const Matrix a = readMatrix(argv[1]);
  const int n = a.rows();

  Eigen::VectorXd x(n), y(n);
  for (int j = 0; j < n; j++) x[j] = 1 / (1.0 + j % 97);
  double best = 1e300, spent = 0;
  for (int runs = 40 * std::atoi(argv[2]); runs > 0 && spent < 2; runs--) {
    const auto start = std::chrono::steady_clock::now();
    y.noalias() = a * x;
    const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
    best = std::min(best, took.count());
    spent += took.count();
  }
  std::printf("{\"seconds\": %.9g, \"answer\": %.17g}\n", best, x.dot(y));
}
