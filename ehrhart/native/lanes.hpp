// Arithmetic modulo one prime p < 2^50 on many residues at once. Included once for each instruction set.
//
// A residue is an integer of size at most p, held in a double, and no step loses a bit of it (van der Hoeven,
// Lecerf and Quintin, "Modular SIMD arithmetic in Mathemagix"). With h the rounded product a b, a fused
// multiply-add gives l = a b - h exactly. With q the integer nearest to h / p, h - q p is an integer below 2^51,
// so a second one gives that exactly too. Their sum is a b - q p, of size at most 3p/4.

constexpr int kWidth = sizeof(Pack) / sizeof(double), kLanes = kWidth * kPacks;

// Several packs, so that the processor has independent products to overlap.
struct alignas(64) Lanes {
  Pack packs[kPacks];

  double& operator[](int lane) { return reinterpret_cast<double*>(packs)[lane]; }
  double operator[](int lane) const { return reinterpret_cast<const double*>(packs)[lane]; }
};

struct alignas(32) Positions {
  int at[kLanes];
};

#define EACH_PACK(value)                                                              \
  Lanes result;                                                                       \
  _Pragma("GCC unroll 8") for (int i = 0; i < kPacks; ++i) result.packs[i] = (value); \
  return result

#define INLINE [[gnu::always_inline]] inline

template <class Number>
INLINE Lanes all(Number value) {
  EACH_PACK(static_cast<double>(value) - Pack{});
}
INLINE Lanes gather(const double* table, const Positions& positions) {
  EACH_PACK(gather_pack(table, positions.at + i * kWidth));
}
// Plain arithmetic, exact while the result is below 2^53: that is, for up to eight residues.
INLINE Lanes operator+(const Lanes& a, const Lanes& b) { EACH_PACK(a.packs[i] + b.packs[i]); }
INLINE Lanes operator-(const Lanes& a) { EACH_PACK(-a.packs[i]); }
INLINE Lanes masked(const Lanes& a, const Lanes& zero_or_one) { EACH_PACK(a.packs[i] * zero_or_one.packs[i]); }

class Field {
 public:
  INLINE explicit Field(const Prime& prime)
      : prime_(prime), p_(static_cast<double>(prime.value())), reciprocal_(1 / p_) {}

  INLINE Lanes multiply(const Lanes& a, const Lanes& b) const {
    products_ += kLanes;
    EACH_PACK(multiply_pack(a.packs[i], b.packs[i]));
  }
  INLINE Lanes reduce(const Lanes& a) const { EACH_PACK(reduce_pack(a.packs[i])); }
  INLINE Lanes add(const Lanes& a, const Lanes& b) const { return reduce(a + b); }

  Word products() const { return products_; }

  // Fermat's inverse, three bits of the exponent at a time.
  Lanes inverse(const Lanes& a) const {
    for (int lane = 0; lane < kLanes; ++lane)
      if (a[lane] == 0 || std::abs(a[lane]) == p_) throw Degenerate();
    Lanes powers[8] = {all(1), a}, result = all(1);
    for (int n = 2; n < 8; ++n) powers[n] = multiply(powers[n - 1], a);
    for (int shift = 48; shift >= 0; shift -= 3) {
      for (int i = 0; i < 3 && shift < 48; ++i) result = multiply(result, result);
      result = multiply(result, powers[(prime_.value() - 2) >> shift & 7]);
    }
    return result;
  }

 private:
#ifdef FUSED_MULTIPLY_ADD
  INLINE Pack quotient(Pack x) const {
    return fused(x, reciprocal_ - Pack{}, Prime::kRounder - Pack{}) - Prime::kRounder;
  }
  INLINE Pack reduce_pack(Pack x) const { return fused(-quotient(x), p_ - Pack{}, x); }
  INLINE Pack multiply_pack(Pack a, Pack b) const {
    const Pack high = a * b;
    return reduce_pack(high) + fused(a, b, -high);
  }
#else
  INLINE Pack reduce_pack(Pack x) const { return static_cast<double>(prime_.reduce(static_cast<Word>(x))); }
  INLINE Pack multiply_pack(Pack a, Pack b) const {
    const auto q = std::bit_cast<UnsignedWord>(a * b * reciprocal_ + Prime::kRounder) -
                   std::bit_cast<UnsignedWord>(Prime::kRounder);
    const auto product =
        static_cast<UnsignedWord>(static_cast<Word>(a)) * static_cast<UnsignedWord>(static_cast<Word>(b));
    return static_cast<double>(static_cast<Word>(product - q * static_cast<UnsignedWord>(prime_.value())));
  }
#endif

  Prime prime_;
  double p_, reciprocal_;
  mutable Word products_ = 0;
};

// A sum that is reduced only as often as exactness needs.
class LazySum {
 public:
  INLINE explicit LazySum(const Field& field) : field_(field), sum_(all(0)) {}
  INLINE void add(const Lanes& residue) {
    sum_ = sum_ + residue;
    if (++pending_ % 7 == 0) sum_ = field_.reduce(sum_);
  }
  INLINE Lanes value() const { return field_.reduce(sum_); }

 private:
  const Field& field_;
  Lanes sum_;
  unsigned pending_ = 0;
};

// The machine's limit: nothing but products, two independent chains of Lanes.
inline double bare_products(Word prime, Word count) {
  const Field field{Prime(prime)};
  Lanes first, second;
  for (int lane = 0; lane < kLanes; ++lane) first[lane] = 2 + lane, second[lane] = 2 + kLanes + lane;
  for (; count > 0; count -= 2 * kLanes) first = field.multiply(first, first), second = field.multiply(second, second);
  double checksum = 0;
  for (int lane = 0; lane < kLanes; ++lane) checksum += first[lane] + second[lane];
  return checksum;
}

#undef EACH_PACK
#undef INLINE
