// What a cone's apex says about the series before anything is summed: its period, and its poles.
#pragma once

#include "cones/native/group.hpp"
#include "ehrhart/native/totals.hpp"

namespace ehrhart {

// A vertex's denominator is past the limit of the job.
struct PeriodTooLarge : std::runtime_error {
  explicit PeriodTooLarge(const Big& period) : std::runtime_error(period.get_str()) {}
};

class Periods {
 public:
  explicit Periods(const Job& job) : job_(job) {}

  // The denominator of the apex v at t = 1: the least k with k z.v an integer for all generators z of Z^d.
  template <class Int>
  Big denominator(const Dictionary<Int>& cone) {
    if (cone.index == 1) return 1;
    common_ = cone.index;
    for (int i = 0; i < generator_count(cone) && common_ > 1; ++i) {
      sum_ = 0;
      for (int j = 0; j < cone.dimension(); ++j)
        if (cone.table[i][j] != 0) sum_ += job_.direction[cone.tight[j]] * cone.table[i][j];
      common_ = gcd(common_, sum_);
    }
    return cone.index / common_;
  }

  template <class Int>
  Word period(const Dictionary<Int>& cone) {
    const Big found = denominator(cone);
    if (found > job_.max_period) throw PeriodTooLarge(found);
    return found.get_si();
  }

  // The character theta contributes e(theta.beta)^t times a polynomial, of degree its number of zero entries.
  template <class Int>
  void note_poles(const Dictionary<Int>& cone, Word period, Poles& poles, Turn& turn) {
    const int dimension = cone.dimension();
    raise_to(poles[1], dimension + 1 + job_.power);
    if (period == 1) return;
    orders_.assign(period, 0);
    if (cone.index <= std::max(kAlwaysListed, kListedPerResidue * period)) {
      list_poles(cone, static_cast<int>(period));
      turn.work(static_cast<double>(to_word(cone.index)) * dimension);
    } else {
      std::ranges::fill(orders_, dimension);  // only theta = 0 has d zeros
    }
    for (Word r = 1; r < period; ++r) raise_to(poles[period / std::gcd(period, r)], orders_[r] + job_.power);
  }

 private:
  // Listing a group this small costs less than the residue classes that its cone is summed for.
  static constexpr Word kAlwaysListed = 1 << 14, kListedPerResidue = 256;

  template <class Int>
  int generator_count(const Dictionary<Int>& cone) const {
    return length(cone.loose) + job_.system.generators;
  }

  template <class Int>
  void list_poles(const Dictionary<Int>& cone, int period) {
    const int dimension = cone.dimension();
    const Group& group =
        groups_.find(cone.table, generator_count(cone), dimension, static_cast<int>(to_word(cone.index)));
    generators_.reshape(group.generators.rows(), dimension + 1);
    for (int g = 0; g < generators_.rows(); ++g) {
      std::copy_n(group.generators[g], dimension, generators_[g]);
      sum_ = 0;
      for (int j = 0; j < dimension; ++j) sum_ += job_.direction[cone.tight[j]] * group.generators[g][j];
      generators_[g][dimension] = static_cast<int>(residue(sum_, Word{group.exponent}));
    }
    const int unit = group.exponent / period;
    lister_.each_pair(group, generators_, [&](const int* theta, bool) {
      raise_to(orders_[theta[dimension] / unit], 1 + static_cast<int>(std::count(theta, theta + dimension, 0)));
    });
  }

  const Job& job_;
  Big common_, sum_;
  GroupFinder groups_;
  GroupLister lister_;
  Matrix<int> generators_;
  std::vector<int> orders_;
};

}  // namespace ehrhart
