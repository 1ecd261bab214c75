// Arithmetic modulo a prime p of 50 bits, on signed residues of size at most p.
//
// A float estimates the quotient q, and the result x - q p is computed in integers. So it is congruent to x
// whatever q is; the estimate's error, below 3/8, only bears on its size.
#pragma once

#include <bit>
#include <stdexcept>

#include "cones/native/integers.hpp"

namespace ehrhart {

using namespace cones;

// A denominator vanished modulo a prime: the linear form and the primes must be drawn again.
struct Degenerate : std::runtime_error {
  Degenerate() : std::runtime_error("the linear form vanishes on an edge") {}
};

class Prime {
 public:
  static constexpr Word kLeast = Word{1} << 49;

  explicit Prime(Word value) : value_(value), reciprocal_(1 / static_cast<double>(value)) {
    if (value < kLeast || value >= 2 * kLeast) throw std::invalid_argument("a prime must have 50 bits");
  }
  Word value() const { return value_; }

  Word multiply(Word a, Word b) const {
    const Word quotient = nearest(static_cast<double>(a) * static_cast<double>(b) * reciprocal_);
    return static_cast<Word>(wrap(a) * wrap(b) - wrap(quotient) * wrap(value_));
  }

  Word reduce(Word x) const {
    return static_cast<Word>(wrap(x) - wrap(nearest(static_cast<double>(x) * reciprocal_)) * wrap(value_));
  }
  Word reduce(const Big& x) const { return residue(x, value_); }
  Word reduce(Wide x) const {
    const auto high = static_cast<Word>(x >> 48);
    if (x >> 110 != 0 && x >> 110 != -1) return static_cast<Word>(x % value_);
    // This quotient is below 2^61 and off by at most 2^10, so the remainder fits a Word.
    const auto quotient = static_cast<Word>(static_cast<double>(high) * (0x1p48 * reciprocal_));
    return reduce(static_cast<Word>(static_cast<UnsignedWord>(x) - wrap(quotient) * wrap(value_)));
  }

  Word canonical(Word x) const { return residue(x, value_); }

  Word power(Word base, Word exponent) const {
    Word result = 1;
    for (; exponent > 0; exponent >>= 1, base = multiply(base, base))
      if (exponent & 1) result = multiply(result, base);
    return result;
  }

  Word inverse(Word x) const {
    if (canonical(x) == 0) throw Degenerate();
    return power(x, value_ - 2);
  }

  // Montgomery's trick: one inversion and three products an entry.
  void invert_all(std::span<Word> entries) const {
    std::vector<Word> before(entries.size());
    Word product = 1;
    for (size_t i = 0; i < entries.size(); ++i) before[i] = std::exchange(product, multiply(product, entries[i]));
    product = inverse(product);
    for (size_t i = entries.size(); i-- > 0;)
      entries[i] = multiply(before[i], std::exchange(product, multiply(product, entries[i])));
  }

  // Adding this to a double below 2^51 in size rounds it to an integer.
  static constexpr double kRounder = 0x1.8p52;

 private:
  static UnsignedWord wrap(Word x) { return static_cast<UnsignedWord>(x); }
  static Word nearest(double x) { return std::bit_cast<Word>(x + kRounder) - std::bit_cast<Word>(kRounder); }

  Word value_;
  double reciprocal_;
};

}  // namespace ehrhart
