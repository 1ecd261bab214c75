// A primal cone of low index D, by the D points of its parallelepiped. Included once for each instruction set.
//
// In units of 1/D of the rays, the group's element theta gives the point A + ((theta - A) mod D), where A is the
// apex. The cone's sum is that of exp(s x) over these points, times the series of the character 0.

class PointSum {
 public:
  PointSum(const Job& job, TermSums& sums)
      : job_(job),
        sums_(sums),
        dimension_(job.dimension()),
        depth_(dimension_ + job.power),
        batch_(job, dimension_, true, length(job.primes)),
        offsets_(dimension_),
        centres_(job.primes.size()),
        moments_(length(job.primes), depth_ + 1) {
    batch_.moments.reshape(length(job.primes), depth_ + 1);
  }

  void add(const Leaf& leaf) {
    const int lane = batch_.size++, channels = length(job_.primes), order = leaf.group.order;
    tabulate(leaf.group.generators, leaf.group, order, elements_);
    for (Lanes& moment : moments_.entries()) moment = all(0);
    batch_.divisors[lane] = leaf.sign, batch_.rows[0].at[lane] = leaf.row;
    for (int p = 0; p < channels; ++p) {
      const Prime& prime = job_.primes[p];
      Wide sum = 0;
      for (int j = 0; j < dimension_; ++j) {
        const Word slope = prime.multiply(leaf.gauge.slopes[p][j], order);
        batch_.slopes[p * kLanes + lane][j] = static_cast<double>(slope), sum += slope;
      }
      centres_[p] = prime.multiply(prime.reduce(sum), prime.value() / 2);  // (p - 1) / 2 is -1/2
      batch_.growth[p][lane] = static_cast<double>(leaf.gauge.growth[p]);
      batch_.scales[p][lane] = static_cast<double>(leaf.gauge.scales[p]);
    }
    for (int m = 0; m < job_.shifts.rows(); ++m) add_points(leaf, m);
    for (int p = 0; p < channels; ++p) {
      for (int n = 0; n <= depth_; ++n) {
        Word sum = 0;
        for (int i = 0; i < kLanes; ++i) sum += static_cast<Word>(moments_[p][n][i]);
        batch_.moments[p][n][lane] = static_cast<double>(job_.primes[p].reduce(sum));
      }
    }
    if (batch_.size == kLanes) sums_.add(batch_);
  }

  void flush() {
    if (batch_.size > 0) sums_.add(batch_);
  }

 private:
  void add_points(const Leaf& leaf, int shift) {
    const int order = leaf.group.order, unit = order / leaf.group.exponent, channels = length(job_.primes);
    const SmallModulus reduce(order);
    corners_.resize(dimension_);
    for (int j = 0; j < dimension_; ++j) corners_[j] = reduce(leaf.corners[shift * dimension_ + j]);
    for (int first = 0; first < order; first += kLanes) {
      Lanes used;
      for (int i = 0; i < kLanes; ++i) used[i] = first + i < order;
      for (int j = 0; j < dimension_; ++j) {
        const int* __restrict theta = elements_[j] + first;
        const int corner = corners_[j];
        for (int i = 0; i < kLanes; ++i)
          offsets_[j][i] = theta[i] * unit - corner + (theta[i] * unit < corner ? order : 0);
      }
      for (int p = 0; p < channels; ++p) {
        const Field field(job_.primes[p]);
        LazySum sum(field);
        sum.add(all(leaf.heights[shift * channels + p])), sum.add(all(centres_[p]));
        for (int j = 0; j < dimension_; ++j) sum.add(field.multiply(offsets_[j], all(leaf.gauge.slopes[p][j])));
        const Lanes height = sum.value();
        Lanes power = masked(all(sums_.coefficient_of_shift(p, shift)), used);
        for (int n = 0; n <= depth_; ++n) {
          moments_[p][n] = field.add(moments_[p][n], power);
          if (n < depth_) power = field.multiply(power, height);
        }
      }
    }
  }

  const Job& job_;
  TermSums& sums_;
  int dimension_, depth_;
  Batch batch_;
  Matrix<int> elements_;
  std::vector<int> corners_;
  std::vector<Lanes> offsets_;
  std::vector<Word> centres_;
  Matrix<Lanes> moments_;
};
