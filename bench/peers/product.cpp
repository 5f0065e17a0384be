// Times Eigen's sparse product: product FILE RUNS. The file and the output are as for peer.py.
// Without arguments it reports Eigen's version.
#include <Eigen/SparseCore>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <vector>

template <class T> std::vector<T> take(std::ifstream &file, std::size_t count) {
  std::vector<T> items(count);
  file.read(reinterpret_cast<char *>(items.data()), count * sizeof(T));
  return items;
}

int main(int argc, char **argv) {
  if (argc != 3) {
    std::printf("{\"detail\": \"Eigen %d.%d.%d\"}\n", EIGEN_WORLD_VERSION, EIGEN_MAJOR_VERSION, EIGEN_MINOR_VERSION);
    return 0;
  }
  std::ifstream file(argv[1], std::ios::binary);
  file.exceptions(std::ios::failbit);
  const auto sizes = take<std::int32_t>(file, 2);
  const int n = sizes[0], m = sizes[1];
  const auto pointers = take<std::int32_t>(file, n + 1);
  const auto columns = take<std::int32_t>(file, m);
  const auto values = take<double>(file, m);
  using Matrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;
  const Matrix a = Eigen::Map<const Matrix>(n, n, m, pointers.data(), columns.data(), values.data());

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
