// Compiles the character sums for each instruction set, and picks one at run time. Only the code between the
// markers may use wider instructions: every header comes first, so that shared inline functions stay portable.
#include "ehrhart/native/evaluator.hpp"

#include <chrono>

#include "ehrhart/native/root_tables.hpp"

#if defined(__x86_64__)
#include <immintrin.h>

#define PRAGMA(text) _Pragma(#text)
#if defined(__clang__)
#define BEGIN_TARGET(features) PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define END_TARGET PRAGMA(clang attribute pop)
#else
#define BEGIN_TARGET(features) PRAGMA(GCC push_options) PRAGMA(GCC target(features))
#define END_TARGET PRAGMA(GCC pop_options)
#endif

BEGIN_TARGET("avx2,fma,bmi2,avx512f,avx512dq,avx512vl")
namespace ehrhart::avx512 {
using Pack = double __attribute__((vector_size(64)));
constexpr int kPacks = 4;
#define FUSED_MULTIPLY_ADD
inline Pack fused(Pack a, Pack b, Pack c) { return _mm512_fmadd_pd(a, b, c); }
inline Pack gather_pack(const double* table, const int* at) {
  return _mm512_mask_i32gather_pd(Pack{}, 0xff, _mm256_loadu_si256(reinterpret_cast<const __m256i*>(at)), table, 8);
}
#include "ehrhart/native/lanes.hpp"
#include "ehrhart/native/term_batch.hpp"
#include "ehrhart/native/element_table.hpp"
#include "ehrhart/native/point_sum.hpp"
#include "ehrhart/native/character_sum.hpp"
}  // namespace ehrhart::avx512
END_TARGET

BEGIN_TARGET("avx2,fma,bmi2")
namespace ehrhart::avx2 {
using Pack = double __attribute__((vector_size(32)));
constexpr int kPacks = 4;
inline Pack fused(Pack a, Pack b, Pack c) { return _mm256_fmadd_pd(a, b, c); }
inline Pack gather_pack(const double* table, const int* at) {
  return Pack{table[at[0]], table[at[1]], table[at[2]], table[at[3]]};
}
#include "ehrhart/native/lanes.hpp"
#include "ehrhart/native/term_batch.hpp"
#include "ehrhart/native/element_table.hpp"
#include "ehrhart/native/point_sum.hpp"
#include "ehrhart/native/character_sum.hpp"
#undef FUSED_MULTIPLY_ADD
}  // namespace ehrhart::avx2
END_TARGET
#endif

// Plain loops over doubles. Where the baseline has a fused multiply-add (ARM), compilers vectorize them.
namespace ehrhart::portable {
using Pack = double;
constexpr int kPacks = 8;
#if defined(__FP_FAST_FMA) || defined(__aarch64__)
#define FUSED_MULTIPLY_ADD
inline Pack fused(Pack a, Pack b, Pack c) { return __builtin_fma(a, b, c); }
#endif
inline Pack gather_pack(const double* table, const int* at) { return table[*at]; }
#include "ehrhart/native/lanes.hpp"
#include "ehrhart/native/term_batch.hpp"
#include "ehrhart/native/element_table.hpp"
#include "ehrhart/native/point_sum.hpp"
#include "ehrhart/native/character_sum.hpp"
}  // namespace ehrhart::portable

namespace ehrhart {
namespace {

struct Path {
  const char* name;
  bool available;
  std::unique_ptr<Evaluator> (*make)(const Job&, Totals&);
  double (*bare_products)(Word, Word);
};

const std::vector<Path>& paths() {
#if defined(__x86_64__)
  static const bool has_avx2 =
      __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2");
  static const bool has_avx512 = has_avx2 && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
#endif
  static const std::vector<Path> all = {
#if defined(__x86_64__)
      {"avx512", has_avx512, avx512::make_character_sum, avx512::bare_products},
      {"avx2", has_avx2, avx2::make_character_sum, avx2::bare_products},
#endif
      {"portable", true, portable::make_character_sum, portable::bare_products},
  };
  return all;
}

const Path& path_named(const std::string& name) {
  for (const Path& path : paths())
    if (path.available && name == path.name) return path;
  throw std::invalid_argument("no such instruction set here");
}

}  // namespace

std::vector<std::string> simd_paths() {
  std::vector<std::string> names;
  for (const Path& path : paths())
    if (path.available) names.emplace_back(path.name);
  return names;
}

std::unique_ptr<Evaluator> make_evaluator(const Job& job, Totals& totals) {
  return path_named(job.simd).make(job, totals);
}

std::pair<double, double> time_products(const std::string& path, Word prime, Word count) {
  const auto began = std::chrono::steady_clock::now();
  const double checksum = path_named(path).bare_products(prime, count);
  return {std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count(), checksum};
}

}  // namespace ehrhart
