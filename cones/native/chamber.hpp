// For which t the right-hand side t b + h stays in the closed chamber of the walk: every basis is feasible.
// The system's columns after its own right-hand side are b, then each h.
#pragma once

#include <optional>

#include "cones/native/walk.hpp"

namespace cones {

struct Interval {
  std::optional<Big> low, high;

  void raise_low(const Big& value) { low = low ? std::max(*low, value) : value; }
  void lower_high(const Big& value) { high = high ? std::min(*high, value) : value; }

  // Keeps the integers t with t rate + constant >= 0.
  void require(const Big& rate, const Big& constant) {
    Big bound;
    if (rate != 0) mpz_fdiv_q(bound.get_mpz_t(), constant.get_mpz_t(), Big(abs(rate)).get_mpz_t());
    if (rate > 0) raise_low(-bound);
    if (rate < 0) lower_high(bound);
    if (rate == 0 && constant < 0) raise_low(1), lower_high(0);
  }

  // A quick test that `require` would change nothing.
  bool implies(Word rate, Word constant) const {
    const std::optional<Big>& end = rate > 0 ? low : high;
    if (rate == 0) return constant >= 0;
    return end && fits(*end) && Wide{end->get_si()} * rate + constant >= 0;
  }
  bool implies(const Big&, const Big&) const { return false; }
};

class ChamberWalk {
 public:
  ChamberWalk(Turn& turn, const System& system)
      : intervals(system.rows.columns() - system.dimension - 2), turn_(turn), walk_(system, turn) {}

  void perform(const Task& task) {
    walk_.run(task, [&](const auto& cone) {
      for (int i = 0; i < length(cone.loose); ++i) {
        const auto* sides = cone.table[i] + cone.dimension() + 1;
        for (int m = 0; m < length(intervals); ++m)
          if (!intervals[m].implies(sides[0], sides[m + 1])) intervals[m].require(sides[0], sides[m + 1]);
      }
      turn_.finish(1);
    });
  }

  std::vector<Interval> intervals;

 private:
  Turn& turn_;
  Walk walk_;
};

}  // namespace cones
