// A cone of the walk at the start of its signed decomposition, and the choice of the side to decompose.
//
// The dual side has the index D of the normals W. The primal side has that of the primitive rays u_j, where
// W u_j = m_j e_j. That is prod_j m_j / D: as a rule far more, but far less for a simplex with integer vertices.
#pragma once

#include <map>

#include "cones/native/decomposition.hpp"
#include "ehrhart/native/job.hpp"

namespace ehrhart {

// A cost model for each side and each number of residue classes, rounded up to a power of two.
class CostModels {
 public:
  explicit CostModels(const Job& job) : job_(job) {}
  CostModel& of(Word residues, bool primal) {
    const auto rounded = static_cast<Word>(std::bit_ceil(static_cast<UnsignedWord>(residues)));
    return models_.try_emplace({rounded, primal}, job_.dimension(), job_.prices_for(rounded, primal)).first->second;
  }

 private:
  const Job& job_;
  std::map<std::pair<Word, bool>, CostModel> models_;
};

struct Root {
  std::vector<int> rows;  // ascending, and the columns below are in this order
  Matrix<Big> probes;     // times D W^-1
  Big dual_index;
  bool primal = false;
  std::vector<Big> steps;  // the m_j
  Matrix<Big> lattice;     // a basis of Z^d, written in the chosen side's vectors and scaled by its index
  Big index;

  // Returns the predicted nanoseconds.
  template <class Int>
  double choose(const Job& job, const Dictionary<Int>& cone, CostModels& models, Word residues, Turn& turn) {
    const int size = job.dimension();
    rows = cone.basis();
    probes.reshape(job.system.probes(), size);
    for (int k = 0; k < probes.rows(); ++k)
      for (int j = 0; j < size; ++j) probes[k][j] = cone.probe(job.system, k)[cone.order[j]];
    scaled_inverse(job.system.rows, rows, lattice, dual_index);
    const double setup = (3.0 * size + 100) * size * size;
    turn.work(setup);
    index = dual_index, primal = false;
    const double dual_cost = models.of(residues, false).big_cost(index);
    // Below ten times the set-up, a look at the other side cannot pay.
    if (job.side == Side::dual || (job.side == Side::either && dual_cost < 10 * setup)) return setup + dual_cost;

    steps.resize(size);
    Big primal_index = 1;
    for (int j = 0; j < size; ++j) {
      Big content = 0;
      for (int i = 0; i < size && content != 1; ++i) content = gcd(content, lattice[i][j]);
      primal_index *= steps[j] = dual_index / gcd(content, dual_index);
    }
    primal_index /= dual_index;
    const double primal_cost = models.of(residues, true).big_cost(primal_index);
    if (job.side == Side::either && primal_cost >= dual_cost) return setup + dual_cost;
    // The point y is sum_j (W y)_j / m_j times u_j.
    primal = true, index = primal_index;
    for (int i = 0; i < size; ++i)
      for (int j = 0; j < size; ++j) lattice[i][j] = index * job.system.rows[rows[j]][i] / steps[j];
    return setup + primal_cost;
  }
};

}  // namespace ehrhart
