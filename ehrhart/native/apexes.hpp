// Carries the linear form and the apexes of a cone down its signed decomposition, modulo the primes.
//
// The cone {W y >= u} has the same lattice points as {W y >= beta}, beta = ceil(u), so every level rounds its
// apex anew. Only beta modulo the index matters to the characters, as D Z^d lies in W Z^d, and the true height
// c.beta is kept apart. A cone's constant term is unchanged when s is rescaled, so nothing is ever divided:
// with e = D ceil(alpha.beta / D) - alpha.beta, the child that replaces row j has
//
//     c'_j = D c_j,      c'_k = alpha_j c_k - alpha_k c_j,      height' = alpha_j height + e c_j.
#pragma once

#include "cones/native/decomposition.hpp"
#include "ehrhart/native/evaluator.hpp"

namespace ehrhart {

class Apexes {
 public:
  Apexes(const Job& job, Evaluator& evaluator)
      : job_(job), evaluator_(evaluator), shifts_(job, job.shifts), direction_(job, as_row(job.direction)), levels_(1) {}

  // Sums a cone of the walk as it is, with a polynomial for each root of unity.
  template <class Int>
  void add_whole(const Dictionary<Int>& cone, const Group& group) {
    Level& root = levels_[0];
    reduce_slopes(job_, cone, root.slopes);
    set_heights(cone.tight, cone.index, root.heights);
    shifts_.corners(cone.tight, root.corners);
    if (job_.mode == Mode::series) direction_.corners(cone.tight, drift_);
    const Word* drift = job_.mode == Mode::series ? drift_[0] : nullptr;
    evaluator_.add({group, 1, root.slopes, root.growth[0], root.heights[0], root.corners[0], drift, Totals::kOne});
  }

  // Begins the decomposition of the cone with these rows and exact slopes, for `count` residues of t from
  // `first` on. Their sums go to the rows of the totals from `row` on.
  void begin(const std::vector<int>& rows, const std::vector<Big>& slopes, const Big& index, Word first, int count, int row) {
    const int dimension = length(rows), shifts = job_.shifts.rows();
    depth_ = 0, residues_ = count, first_row_ = row;
    Level& root = levels_[0];
    root.sign = 1;
    root.slopes.reshape(length(job_.primes), dimension);
    for (int p = 0; p < length(job_.primes); ++p)
      for (int j = 0; j < dimension; ++j) root.slopes[p][j] = job_.primes[p].reduce(slopes[j]);
    set_heights(rows, index, heights_);
    root.heights.reshape(count * shifts, length(job_.primes));
    root.big_corners.reshape(count * shifts, dimension);
    for (int apex = 0; apex < count * shifts; ++apex) {
      std::copy_n(heights_[apex % shifts], heights_.columns(), root.heights[apex]);
      for (int j = 0; j < dimension; ++j) {
        Big& corner = root.big_corners[apex][j];
        corner = -job_.shifts[apex % shifts][rows[j]];
        if (job_.mode == Mode::series) corner -= job_.direction[rows[j]] * (first + apex / shifts);
      }
    }
    settle(root, index);
  }

  void enter(const std::vector<Word>& alpha, int j, Word index) {
    auto [parent, child] = push(alpha, j, index);
    child.corners.reshape(parent.corners.rows(), parent.corners.columns());
    for (int apex = 0; apex < parent.corners.rows(); ++apex) {
      Wide product = 0;
      for (int k = 0; k < length(alpha); ++k) product += Wide{alpha[k]} * (child.corners[apex][k] = parent.corners[apex][k]);
      // Both quotients fit a Word, as |alpha_k| <= D/2; most products do too, which halves the division's time.
      const auto narrow = static_cast<Word>(product);
      const Wide quotient = narrow == product ? narrow / index : product / index;
      const Wide ceiling = quotient + (quotient * index < product);
      const auto corner = static_cast<Word>(ceiling);
      child.corners[apex][j] = corner == ceiling && fits(corner, 20) ? corner : static_cast<Word>(ceiling % alpha[j]);
      lift(parent, child, apex, j, static_cast<Word>(ceiling * index - product));
    }
  }

  void enter(const std::vector<Big>& alpha, int j, const Big& index) {
    if (fits(index, kWordIndexBits)) {
      words_.clear();
      for (const Big& entry : alpha) words_.push_back(entry.get_si());
      return enter(words_, j, index.get_si());
    }
    auto [parent, child] = push(alpha, j, index);
    child.big_corners = parent.big_corners;
    for (int apex = 0; apex < parent.big_corners.rows(); ++apex) {
      Big excess;
      for (int k = 0; k < length(alpha); ++k) excess += alpha[k] * parent.big_corners[apex][k];
      mpz_cdiv_qr(child.big_corners[apex][j].get_mpz_t(), excess.get_mpz_t(), excess.get_mpz_t(), index.get_mpz_t());
      lift(parent, child, apex, j, Big(-excess));
    }
    settle(child, abs(alpha[j]));
  }

  void leave() { --depth_; }

  void leaf(const Group& group) {
    const Level& here = levels_[depth_];
    for (int r = 0, apex = 0; r < residues_; ++r, apex += job_.shifts.rows())
      evaluator_.add({group, here.sign, here.slopes, here.growth[0], here.heights[apex], here.corners[apex], nullptr, first_row_ + r});
  }

 private:
  struct Level {
    int sign = 1;
    Matrix<Word> slopes, growth;  // c by prime and column; c.beta's rate in t by prime
    Matrix<Word> heights;         // c.beta less t times the growth, by apex and prime
    Matrix<Word> corners;         // beta by apex and column, while the index fits a Word
    Matrix<Big> big_corners;
  };

  template <class Int>
  void set_heights(const std::vector<int>& rows, const Int& index, Matrix<Word>& heights) {
    Level& root = levels_[0];
    shifts_.heights(rows, root.slopes, heights);
    if (job_.mode == Mode::series) return direction_.heights(rows, root.slopes, root.growth);
    // The constant term of exp(s t) F(s) has F's poles as its coefficients, and s has been scaled by the index.
    root.growth.reshape(1, length(job_.primes));
    for (int p = 0; p < length(job_.primes); ++p) root.growth[0][p] = job_.primes[p].reduce(index);
  }

  static void settle(Level& level, const Big& index) {
    for (Big& corner : level.big_corners.entries()) mpz_fdiv_r(corner.get_mpz_t(), corner.get_mpz_t(), index.get_mpz_t());
    if (fits(index, kWordIndexBits)) assign(level.corners, level.big_corners);
  }

  template <class Int>
  std::pair<const Level&, Level&> push(const std::vector<Int>& alpha, int j, const Int& index) {
    if (++depth_ == length(levels_)) levels_.emplace_back();
    const Level& parent = levels_[depth_ - 1];
    Level& child = levels_[depth_];
    const int primes = length(job_.primes);
    child.sign = parent.sign * sign(alpha[j]);
    child.slopes.reshape(primes, length(alpha)), child.growth.reshape(1, primes);
    child.heights.reshape(parent.heights.rows(), primes);
    scales_.resize(primes);
    for (int p = 0; p < primes; ++p) {
      const Prime& prime = job_.primes[p];
      const Word scale = scales_[p] = prime.reduce(alpha[j]), *slopes = parent.slopes[p];
      for (int k = 0; k < length(alpha); ++k)
        child.slopes[p][k] = prime.reduce(prime.multiply(scale, slopes[k]) - prime.multiply(prime.reduce(alpha[k]), slopes[j]));
      child.slopes[p][j] = prime.multiply(prime.reduce(index), slopes[j]);
      child.growth[0][p] = prime.multiply(scale, parent.growth[0][p]);
      if (scale == 0) throw Degenerate();
    }
    return {parent, child};
  }

  template <class Int>
  void lift(const Level& parent, Level& child, int apex, int j, const Int& excess) const {
    for (int p = 0; p < length(job_.primes); ++p) {
      const Prime& prime = job_.primes[p];
      child.heights[apex][p] = prime.reduce(prime.multiply(scales_[p], parent.heights[apex][p]) +
                                            prime.multiply(prime.reduce(excess), parent.slopes[p][j]));
    }
  }

  const Job& job_;
  Evaluator& evaluator_;
  Sides shifts_, direction_;
  std::deque<Level> levels_;
  int depth_ = 0, residues_ = 1, first_row_ = 0;
  Matrix<Word> heights_, drift_;
  std::vector<Word> words_, scales_;
};

}  // namespace ehrhart
