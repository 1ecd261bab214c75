// Roots of unity modulo each prime, and the tabled series of the factors 1 / (1 - z e^s).
//
// U(s) = 1 / (1 - z e^s) satisfies U' = U^2 - U and s (log U)' = s (U - 1). So the coefficient of s^n in
// s (log U)' is U_(n-1) for n >= 2. At z = 1 the factor is s / (e^s - 1), and that coefficient is -B_n / n!.
#pragma once

#include "ehrhart/native/job.hpp"

namespace ehrhart {

class RootTables {
 public:
  struct OfPrime {
    std::vector<Word> inverses, inverse_factorials;  // of 0..d+1
    std::vector<Word> at_one, at_minus_one;          // the coefficients of s (log U)'
    std::vector<double> roots, reciprocals;          // z and 1 / (1 - z), which is 0 at z = 1, by position
  };

  explicit RootTables(const Job& job) : job_(job), depth_(job.dimension() + job.power + 1), tables_(job.primes.size()) {
    for (int p = 0; p < length(tables_); ++p) fill_constants(job.primes[p], tables_[p]);
    clear();
  }
  const OfPrime& operator[](int p) const { return tables_[p]; }

  // e(r / order) stands at position(order) + r. Position 0 holds zeros.
  int position(int order) {
    if (order >= length(orders_)) orders_.resize(order + 1);
    if (orders_[order].position == 0) add_roots(order);
    return orders_[order].position;
  }

  // The coefficients U_0..U_d for z = e(r / order) stand at series(p) + series_position(order, r); zeros at z = 1.
  const double* series(int p) const { return series_.data() + p * depth_; }
  int series_position(int order, int r) {
    int& found = orders_[order].series[r];
    if (found == 0 && r != 0) found = add_series(orders_[order].position + r);
    return found;
  }

  bool is_full() const { return series_.size() + 2 * tables_.size() * tables_[0].roots.size() > kMaxEntries; }

  void clear() {
    orders_.clear();
    series_.assign(tables_.size() * depth_, 0);
    for (OfPrime& table : tables_) table.roots.assign(1, 0), table.reciprocals.assign(1, 0);
  }

 private:
  static constexpr size_t kMaxEntries = 6 << 20;  // 48 MB a thread

  struct Order {
    int position = 0;
    std::vector<int> series;
  };

  void fill_constants(const Prime& prime, OfPrime& table) const {
    table.inverses.resize(depth_ + 2);
    std::iota(table.inverses.begin(), table.inverses.end(), 0);
    prime.invert_all(std::span(table.inverses).subspan(1));
    table.inverse_factorials.assign(1, 1);
    for (int n = 1; n <= depth_; ++n)
      table.inverse_factorials.push_back(prime.multiply(table.inverse_factorials.back(), table.inverses[n]));
    // The B_n / n! are the coefficients of the reciprocal of (e^s - 1) / s.
    table.at_one.assign(1, -1);
    for (int n = 1; n < depth_; ++n) {
      Wide sum = 0;
      for (int i = 1; i <= n; ++i) sum -= Wide{table.inverse_factorials[i + 1]} * table.at_one[n - i];
      table.at_one.push_back(prime.reduce(sum));
    }
    table.at_minus_one.assign(depth_ + 1, 0);
    expand(prime, table, table.inverses[2], table.at_minus_one.data() + 1);
  }

  void expand(const Prime& prime, const OfPrime& table, Word constant, Word* series) const {
    series[0] = constant;
    for (int n = 0; n + 1 < depth_; ++n) {
      Wide sum = -series[n];
      for (int i = 0; i <= n; ++i) sum += Wide{series[i]} * series[n - i];
      series[n + 1] = prime.multiply(prime.reduce(sum), table.inverses[n + 1]);
    }
  }

  void add_roots(int order) {
    orders_[order] = {length(tables_[0].roots), std::vector<int>(order)};
    for (int p = 0; p < length(tables_); ++p) {
      const Prime& prime = job_.primes[p];
      OfPrime& table = tables_[p];
      const Word step = prime.power(job_.roots[p], job_.prices.root_order / order);
      scratch_.clear();
      for (Word r = 0, z = 1; r < order; ++r, z = prime.multiply(z, step)) {
        table.roots.push_back(static_cast<double>(z));
        if (r > 0 && 2 * r <= order) scratch_.push_back(prime.reduce(1 - z));
      }
      prime.invert_all(scratch_);
      table.reciprocals.push_back(0);
      // 1 / (1 - z) + 1 / (1 - 1/z) = 1
      for (int r = 1; r < order; ++r)
        table.reciprocals.push_back(
            static_cast<double>(2 * r <= order ? scratch_[r - 1] : prime.reduce(1 - scratch_[order - r - 1])));
    }
  }

  int add_series(int root_position) {
    const int found = length(series_);
    scratch_.resize(depth_);
    for (int p = 0; p < length(tables_); ++p) {
      expand(job_.primes[p], tables_[p], static_cast<Word>(tables_[p].reciprocals[root_position]), scratch_.data());
      for (Word coefficient : scratch_) series_.push_back(static_cast<double>(coefficient));
    }
    return found;
  }

  const Job& job_;
  int depth_;
  std::vector<OfPrime> tables_;
  std::vector<Order> orders_;
  std::vector<double> series_;
  std::vector<Word> scratch_;
};

}  // namespace ehrhart
