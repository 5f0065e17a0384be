// Reads a matrix file, whose form peer.py gives.
#pragma once

#include <Eigen/SparseCore>

#include <cstdint>
#include <fstream>
#include <vector>

using Matrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

template <class T> std::vector<T> take(std::ifstream &file, std::size_t count) {
  std::vector<T> items(count);
  file.read(reinterpret_cast<char *>(items.data()), count * sizeof(T));
  return items;
}

inline Matrix readMatrix(const char *path) {
  std::ifstream file(path, std::ios::binary);
  file.exceptions(std::ios::failbit);
  const auto sizes = take<std::int32_t>(file, 2);
  const int n = sizes[0], m = sizes[1];
  const auto pointers = take<std::int32_t>(file, n + 1);
  const auto columns = take<std::int32_t>(file, m);
  const auto values = take<double>(file, m);
  return Eigen::Map<const Matrix>(n, n, m, pointers.data(), columns.data(), values.data());
}
