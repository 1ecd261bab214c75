// Predicts a pass from a sample of its bases: their number, the time, and the poles of the series.
#pragma once

#include "cones/native/sample.hpp"
#include "ehrhart/native/cone_sum.hpp"

namespace ehrhart {

struct Survey {
  double bases = 0, nanoseconds = 0;
  Poles poles;
};

inline Survey survey(const Job& job, int width, Turn& turn) {
  Survey found;
  CostModels models(job);
  CostModel& plain = models.of(1, false);
  Periods periods(job);
  Root root;
  Word work_on_poles = 0;
  const auto visit = [&](const auto& cone, double weight) {
    Word period = 1;
    if (job.mode == Mode::series) {
      period = periods.period(cone);
      // A vertex with a large denominator shows its poles at once, and its many bases would only repeat them.
      if (work_on_poles < (1 << 20) || !found.poles.contains(period)) periods.note_poles(cone, period, found.poles, turn);
      work_on_poles += period;
    }
    const bool small = cone.index <= job.prices.max_leaf_index && job.side != Side::primal;
    const Word index = small ? to_word(cone.index) : 0;
    const bool whole = small && plain.admits(index) && (job.mode == Mode::series || plain.prefers_leaf(index));
    found.bases += weight;
    found.nanoseconds += weight * (step_cost(cone) + (whole ? plain.leaf_cost(index) : root.choose(job, cone, models, period, turn)));
  };
  if (!Sampler(job.system, turn, width).run<Word>(visit)) {
    found = {};
    Sampler(job.system, turn, width).run<Big>(visit);
  }
  return found;
}

}  // namespace ehrhart
