// One pass over the cones: what to sum, and modulo which primes.
//
// The sum is  sum_m coefficient_m #{y in Z^d : a_i.y + t direction_i + shift_mi >= 0 for all i},  by Brion's
// identity over the bases that the system's own right-hand side makes feasible.
#pragma once

#include "cones/native/cost_model.hpp"
#include "cones/native/dictionary.hpp"
#include "ehrhart/native/prime.hpp"

namespace ehrhart {

enum class Mode {
  count,   // a number; there is no direction
  poles,   // the same, and as the coefficient of t^i, 1/i! times that of s^-i, which must cancel
  series,  // a quasi-polynomial in t
};

// The linear form l is the sum over k of 2^(15 k) times probe k: small probes keep the walk's entries small.
inline constexpr int kProbes = 3, kProbeBits = 15;

struct Job {
  System system;
  Mode mode = Mode::count;
  std::vector<Big> direction, coefficients;
  Matrix<Big> shifts;
  std::vector<Prime> primes;
  std::vector<Word> roots;  // for each prime, an element of order prices.root_order
  Prices prices;            // for one residue class of t
  double price_per_apex = 0;
  Word max_period = 1;
  std::string simd;

  int dimension() const { return system.dimension; }
  int degree() const { return mode == Mode::count ? 0 : dimension(); }

  Prices prices_for(Word residues) const {
    Prices scaled = prices;
    const auto count = static_cast<double>(residues);
    scaled.child += price_per_apex * count * length(coefficients), scaled.leaf *= count, scaled.element *= count;
    return scaled;
  }
};

// c = D l W^-1 exactly, for the dictionary's column.
inline Wide slope(const System& system, const Dictionary<Word>& dictionary, int column) {
  Wide sum = 0;
  for (int k = kProbes; k-- > 0;) sum = sum * (1 << kProbeBits) + dictionary.probe(system, k)[column];
  return sum;
}
inline Big slope(const System& system, const Dictionary<Big>& dictionary, int column) {
  Big sum;
  for (int k = kProbes; k-- > 0;) sum = (sum << kProbeBits) + dictionary.probe(system, k)[column];
  return sum;
}

// slopes[p][j] = c_j modulo prime p.
template <class Int>
void reduce_slopes(const Job& job, const Dictionary<Int>& dictionary, Matrix<Word>& slopes) {
  slopes.reshape(length(job.primes), job.dimension());
  for (int j = 0; j < job.dimension(); ++j) {
    const auto exact = slope(job.system, dictionary, j);
    if constexpr (std::is_same_v<Int, Word>) {
      if (exact >> 62 == 0 || exact >> 62 == -1) {
        const auto word = static_cast<Word>(exact);
        for (int p = 0; p < slopes.rows(); ++p)
          slopes[p][j] = std::abs(word) < job.primes[p].value() ? word : job.primes[p].reduce(word);
        continue;
      }
    }
    for (int p = 0; p < slopes.rows(); ++p) slopes[p][j] = job.primes[p].reduce(exact);
  }
}

// The right-hand sides, however large, as the residues through which they enter a cone's sum.
class Sides {
 public:
  Sides(const Job& job, const Matrix<Big>& sides) : primes_(job.primes) {
    modulo_order_.reshape(sides.rows(), sides.columns());
    modulo_primes_.reshape(sides.rows() * length(primes_), sides.columns());
    const Word order = job.prices.root_order;
    for (int m = 0; m < sides.rows(); ++m) {
      for (int row = 0; row < sides.columns(); ++row) {
        modulo_order_[m][row] = centred_residue(-residue(sides[m][row], order), order);
        for (int p = 0; p < length(primes_); ++p)
          modulo_primes_[m * length(primes_) + p][row] = centred_residue(-primes_[p].reduce(sides[m][row]), primes_[p].value());
      }
    }
    all_zero_ = std::ranges::all_of(sides.entries(), [](const Big& entry) { return entry == 0; });
  }

  // beta, the least value of each tight row's a.y, modulo the order of the roots of unity.
  void corners(const std::vector<int>& tight, Matrix<Word>& result) const {
    result.reshape(modulo_order_.rows(), length(tight));
    for (int m = 0; m < result.rows(); ++m)
      for (int j = 0; j < length(tight); ++j) result[m][j] = modulo_order_[m][tight[j]];
  }

  // c.beta modulo each prime.
  void heights(const std::vector<int>& tight, const Matrix<Word>& slopes, Matrix<Word>& result) const {
    result.reshape(modulo_order_.rows(), length(primes_));
    if (all_zero_) return std::ranges::fill(result.entries(), 0), void();
    for (int m = 0; m < result.rows(); ++m) {
      for (int p = 0; p < length(primes_); ++p) {
        const Word *side = modulo_primes_[m * length(primes_) + p], *slope = slopes[p];
        Wide sum = 0;
        for (int j = 0; j < length(tight); ++j) sum += Wide{slope[j]} * side[tight[j]];
        result[m][p] = primes_[p].reduce(sum);
      }
    }
  }

 private:
  const std::vector<Prime>& primes_;
  Matrix<Word> modulo_order_, modulo_primes_;
  bool all_zero_;
};

inline Matrix<Big> as_row(const std::vector<Big>& entries) {
  Matrix<Big> row(1, length(entries));
  std::ranges::copy(entries, row[0]);
  return row;
}

}  // namespace ehrhart
