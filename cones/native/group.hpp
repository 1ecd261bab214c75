// The group Z^d W^-1 / Z^d of a simplicial cone with rows W. It has D = |det W| elements theta.
#pragma once

#include <bit>
#include <stdexcept>

#include "cones/native/integers.hpp"

namespace cones {

// Each element is sum_g n_g generators[g] / exponent, modulo 1, for exactly one n with 0 <= n_g < radices[g].
// radices[g] times a generator lies in the span of the later ones.
struct Group {
  int order = 1, exponent = 1;
  std::vector<int> radices;
  Matrix<int> generators;
};

struct Bezout {
  Word gcd, x, y;  // gcd = x a + y b
};

inline Bezout bezout(int a, int b) {
  int x = 1, y = 0, next_x = 0, next_y = 1;
  while (b != 0) {
    const int quotient = a / b;
    a = std::exchange(b, a - quotient * b);
    x = std::exchange(next_x, x - quotient * next_x);
    y = std::exchange(next_y, y - quotient * next_y);
  }
  return {a, x, y};
}

class GroupFinder {
 public:
  static constexpr int kMaxOrder = 1 << 30;

  // The group that the first `count` rows, divided by `order`, generate. It must have `order` elements.
  template <class Int>
  const Group& find(const Matrix<Int>& rows, int count, int dimension, int order) {
    group_.order = order, group_.exponent = 1;
    group_.radices.clear();
    group_.generators.reshape(0, dimension);
    if (order == 1) return group_;

    const SmallModulus reduce(order);
    vector_.resize(dimension);
    // Returns whether any entry is left.
    const auto take = [&, target = vector_.data()](int row) {
      const Int* source = rows[row];
      int any = 0;
      if constexpr (std::is_same_v<Int, Word>) {
        if (std::has_single_bit(static_cast<unsigned>(order))) {
          for (int j = 0; j < dimension; ++j) any |= target[j] = static_cast<int>(source[j]) & (order - 1);
          return any != 0;
        }
      }
      for (int j = 0; j < dimension; ++j) any |= target[j] = reduce(source[j]);
      return any != 0;
    };
    for (int row = 0; row < count && (order < 4 || order >= kLeastOrderToTryCyclic); ++row) {
      if (!take(row) || (order >= 4 && common_factor(vector_, order) > 1)) continue;
      add_generator(vector_.data(), order);
      group_.exponent = order;
      return group_;
    }
    diagonal_.assign(dimension, order), hermite_.reshape(dimension, dimension);
    found_ = 1;
    for (int row = 0; found_ < order; ++row) {
      if (row == count) throw std::logic_error("the rows do not generate the cone's group");
      if (take(row)) insert(reduce);
    }
    for (int j = 0; j < dimension; ++j)
      if (diagonal_[j] < order) add_generator(hermite_[j], order / diagonal_[j]);
    const int factor = common_factor(group_.generators.entries(), order);
    if (factor > 1)
      for (int& entry : group_.generators.entries()) entry /= factor;
    group_.exponent = order / factor;
    return group_;
  }

 private:
  // One generator lets all elements be paired with their negatives. That matters once they fill vector lanes.
  static constexpr int kLeastOrderToTryCyclic = 16;

  static int common_factor(std::span<const int> entries, int factor) {
    for (size_t i = 0; i < entries.size() && factor > 1; ++i)
      if (entries[i] != 0 && entries[i] != factor) factor = std::gcd(factor, entries[i]);
    return factor;
  }

  void add_generator(const int* entries, int radix) {
    Matrix<int>& generators = group_.generators;
    generators.reshape(generators.rows() + 1, generators.columns());
    std::copy_n(entries, generators.columns(), generators[generators.rows() - 1]);
    group_.radices.push_back(radix);
  }

  // Adds vector_ to the Hermite form of a lattice that contains D Z^d, working modulo D.
  void insert(const SmallModulus& reduce) {
    const int dimension = length(vector_);
    for (int j = 0; j < dimension && found_ < group_.order; ++j) {
      if (vector_[j] == 0) continue;
      int* row = hermite_[j];
      if (diagonal_[j] == group_.order) std::fill_n(row, dimension, 0);
      const auto [gcd, x, y] = bezout(diagonal_[j], vector_[j]);
      const Word growth = diagonal_[j] / static_cast<int>(gcd), multiple = vector_[j] / static_cast<int>(gcd);
      for (int k = j + 1; k < dimension; ++k) {
        const Word old = row[k];
        row[k] = reduce(x * old + y * vector_[k]);
        vector_[k] = reduce(growth * vector_[k] - multiple * old);
      }
      row[j] = diagonal_[j] = static_cast<int>(gcd);
      found_ *= growth;
    }
  }

  Group group_;
  Matrix<int> hermite_;
  std::vector<int> vector_, diagonal_;
  Word found_ = 1;
};

// Lists a group's elements. The generators may carry further columns, which are added up alike.
class GroupLister {
 public:
  // Calls visit(element, is_real) for one of each pair theta, -theta but 0. A real element is its own negative.
  template <class Visit>
  void each_pair(const Group& group, const Matrix<int>& generators, Visit&& visit) {
    const int levels = generators.rows(), width = generators.columns(), modulus = group.exponent;
    if (levels == 0) return;
    sums_.reshape(levels, width), digits_.assign(levels, 0);
    std::ranges::fill(sums_.entries(), 0);
    while (true) {
      int level = levels - 1;
      while (++digits_[level] == group.radices[level] && level > 0) --level;
      if (2 * digits_[0] > group.radices[0]) return;
      int* __restrict sum = sums_[level];
      const int* __restrict step = generators[level];
      for (int k = 0; k < width; ++k) {
        const int excess = sum[k] + (step[k] - modulus);
        sum[k] = excess < 0 ? excess + modulus : excess;
      }
      for (int later = level + 1; later < levels; digits_[later++] = 0) std::copy_n(sum, width, sums_[later]);
      // With the first digit 0 or half its radix, the negative is listed too.
      const bool alone = digits_[0] != 0 && 2 * digits_[0] != group.radices[0];
      const int side = alone ? -1 : compare_with_negative(sum, group.generators.columns(), modulus);
      if (side <= 0) visit(static_cast<const int*>(sum), side == 0);
    }
  }

  static int compare_with_negative(const int* element, int dimension, int modulus) {
    for (int j = 0; j < dimension; ++j, ++element)
      if (*element != 0 && 2 * *element != modulus) return 2 * *element < modulus ? -1 : 1;
    return 0;
  }

 private:
  Matrix<int> sums_;
  std::vector<int> digits_;
};

}  // namespace cones
