// The kernel's integers: 64 bits where a bound or a check allows it, GMP otherwise.
#pragma once

#include <gmpxx.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

namespace cones {

using Word = long;
using UnsignedWord = unsigned long;
__extension__ using Wide = __int128;
__extension__ using UnsignedWide = unsigned __int128;
using Big = mpz_class;
static_assert(sizeof(Word) == 8, "GMP's interface must take 64-bit longs");

// A stored Word is below 2^62 in size, so a*b - c*d always fits a Wide.
inline constexpr int kWordBits = 62;

inline bool fits(const Big& value, int bits = kWordBits) {
  return mpz_sizeinbase(value.get_mpz_t(), 2) <= static_cast<size_t>(bits);
}
inline bool fits(Word value, int bits = kWordBits) { return std::abs(value) >> bits == 0; }

inline int sign(Word value) { return (value > 0) - (value < 0); }
inline int sign(const Big& value) { return sgn(value); }

inline Word to_word(Word value) { return value; }
inline Word to_word(const Big& value) { return value.get_si(); }

inline Word common_divisor(Word a, Word b) { return std::gcd(a, b); }
inline Big common_divisor(const Big& a, const Big& b) { return gcd(a, b); }

// Conversions between tiers. They return false, and assign nothing, where the value does not fit.
inline bool assign(Word& to, Word from) { return to = from, true; }
inline bool assign(Big& to, Word from) { return to = from, true; }
inline bool assign(Big& to, const Big& from) { return to = from, true; }
inline bool assign(Word& to, const Big& from) { return fits(from) && assign(to, from.get_si()); }

inline double binary_log(const Big& value) {
  long exponent;
  const double mantissa = mpz_get_d_2exp(&exponent, value.get_mpz_t());
  return static_cast<double>(exponent) + std::log2(std::abs(mantissa));
}

// The sign of a*b - c*d.
inline int compare_products(Word a, Word b, Word c, Word d) {
  const Wide left = Wide{a} * b, right = Wide{c} * d;
  return (left > right) - (left < right);
}
inline int compare_products(const Big& a, const Big& b, const Big& c, const Big& d) {
  return sign(Word{cmp(a * b, c * d)});
}

// The remainder in [0, modulus).
inline Word residue(Word value, Word modulus) {
  const Word remainder = value % modulus;
  return remainder < 0 ? remainder + modulus : remainder;
}
inline Word residue(const Big& value, Word modulus) {
  return static_cast<Word>(mpz_fdiv_ui(value.get_mpz_t(), static_cast<UnsignedWord>(modulus)));
}
inline Big residue(const Big& value, const Big& modulus) {
  Big remainder;
  mpz_fdiv_r(remainder.get_mpz_t(), value.get_mpz_t(), modulus.get_mpz_t());
  return remainder;
}

// The remainder of least size.
template <class Int>
Int centred_residue(const Int& value, const Int& modulus) {
  const Int half = modulus / 2;
  if (value <= half && -value <= half) return value;
  const Int remainder = residue(value, modulus);
  return remainder > half ? Int(remainder - modulus) : remainder;
}

// Remainders by one modulus below 2^31, without a division where the operand is small
// (Lemire, Kaser and Kurz, "Faster remainder by direct computation").
class SmallModulus {
 public:
  explicit SmallModulus(Word modulus)
      : modulus_(modulus),
        lift_(modulus <= (1 << 15) ? modulus << 15 : 0),
        reciprocal_(modulus < kTabled ? kReciprocals[modulus]
                                      : ~UnsignedWord{0} / static_cast<UnsignedWord>(modulus) + 1) {}

  int operator()(Word value) const {
    const auto lifted = static_cast<UnsignedWord>(value + lift_);
    if (lifted >> 32) return static_cast<int>(residue(value, modulus_));
    return static_cast<int>(UnsignedWide{reciprocal_ * lifted} * static_cast<UnsignedWord>(modulus_) >> 64);
  }
  int operator()(const Big& value) const { return static_cast<int>(residue(value, modulus_)); }

 private:
  static constexpr Word kTabled = 64;
  static constexpr auto kReciprocals = [] {
    std::array<UnsignedWord, kTabled> table{};
    for (UnsignedWord n = 1; n < kTabled; ++n) table[n] = ~UnsignedWord{0} / n + 1;
    return table;
  }();

  Word modulus_, lift_;
  UnsignedWord reciprocal_;
};

template <class Entry>
class Matrix {
 public:
  Matrix() = default;
  Matrix(int rows, int columns) { reshape(rows, columns); }

  // Keeps its storage, so that a matrix reused from cone to cone allocates once.
  void reshape(int rows, int columns) {
    rows_ = rows, columns_ = columns;
    const size_t size = static_cast<size_t>(rows) * static_cast<size_t>(columns);
    if (entries_.size() < size) [[unlikely]]
      entries_.resize(size);
  }
  int rows() const { return rows_; }
  int columns() const { return columns_; }
  Entry* operator[](int row) { return entries_.data() + std::ptrdiff_t{row} * columns_; }
  const Entry* operator[](int row) const { return entries_.data() + std::ptrdiff_t{row} * columns_; }
  std::span<Entry> entries() { return {(*this)[0], (*this)[rows_]}; }
  std::span<const Entry> entries() const { return {(*this)[0], (*this)[rows_]}; }

 private:
  int rows_ = 0, columns_ = 0;
  std::vector<Entry> entries_;
};

template <class To, class From>
bool assign(Matrix<To>& to, const Matrix<From>& from) {
  to.reshape(from.rows(), from.columns());
  To* target = to[0];
  for (const From& entry : from.entries())
    if (!assign(*target++, entry)) return false;
  return true;
}

template <class Container>
int length(const Container& container) {
  return static_cast<int>(container.size());
}

}  // namespace cones
