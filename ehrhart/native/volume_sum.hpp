// The volume by Lawrence's vertex formula ("Polytope volume computation"), with no decomposition:
//
//     d! vol = sum over the bases of (c.beta)^d / (D prod_j (-c_j)).
#pragma once

#include "cones/native/walk.hpp"
#include "ehrhart/native/periods.hpp"

namespace ehrhart {

class VolumeSum {
 public:
  VolumeSum(Turn& turn, const Job& job)
      : job_(job), turn_(turn), walk_(job.system, turn), periods_(job), direction_(job, as_row(job.direction)),
        numerators_(job.primes.size(), 0), denominators_(job.primes.size(), 1) {}

  void perform(const Task& task) {
    walk_.run(task, [&](const auto& cone) {
      ++vertex_denominators_[periods_.denominator(cone)];
      reduce_slopes(job_, cone, slopes_);
      direction_.heights(cone.tight, slopes_, heights_);
      for (int p = 0; p < length(job_.primes); ++p) {
        const Prime& prime = job_.primes[p];
        Word denominator = prime.reduce(cone.index);
        for (int j = 0; j < cone.dimension(); ++j) denominator = prime.multiply(denominator, -slopes_[p][j]);
        const Word numerator = prime.power(heights_[0][p], cone.dimension());
        numerators_[p] = prime.reduce(prime.multiply(numerators_[p], denominator) + prime.multiply(numerator, denominators_[p]));
        denominators_[p] = prime.multiply(denominators_[p], denominator);
      }
      turn_.work(10.0 * length(job_.primes) * cone.dimension()), turn_.finish(1);
    });
  }

  // Adds d! vol modulo each prime, and the number of bases whose vertex has each denominator.
  void add_to(std::vector<Word>& residues, std::map<Big, Word>& vertex_denominators) const {
    for (int p = 0; p < length(job_.primes); ++p) {
      const Prime& prime = job_.primes[p];
      residues[p] = prime.canonical(residues[p] + prime.multiply(numerators_[p], prime.inverse(denominators_[p])));
    }
    for (const auto& [denominator, count] : vertex_denominators_) vertex_denominators[denominator] += count;
  }

 private:
  const Job& job_;
  Turn& turn_;
  Walk walk_;
  Periods periods_;
  Sides direction_;
  std::vector<Word> numerators_, denominators_;
  std::map<Big, Word> vertex_denominators_;
  Matrix<Word> slopes_, heights_;
};

}  // namespace ehrhart
