// A low-index cone as D terms, sorted into batches by their number of poles. Included once for each instruction set.
//
// The cone's points are y = W^-1 (beta + n), n in N^d, wherever that is integral, and averaging over the group
// tests integrality:
//
//     sum of exp(s l.y) = (1/D) sum over theta of e(theta.beta) exp(s c.beta) / prod_j (1 - e(theta_j) exp(s c_j)).

class CharacterSum final : public Evaluator {
 public:
  CharacterSum(const Job& job, Totals& totals)
      : job_(job),
        totals_(totals),
        tables_(job),
        sums_(job, tables_, totals),
        dimension_(job.dimension()),
        shifts_(job.shifts.rows()),
        primes_(length(job.primes)),
        batches_(4 * (dimension_ + 1)),
        columns_(dimension_),
        element_(dimension_ + shifts_ + 2) {}

  void add(const Leaf& leaf) override {
    if (tables_.is_full()) flush(), tables_.clear();
    leaf_ = &leaf, order_ = leaf.group.exponent, position_ = tables_.position(order_);
    fill(batch_for(dimension_, true), 1, 1, [](int) { return &kZero; });
    if (order_ == 1) return;
    extend_generators(leaf);
    if (leaf.group.order == 2)
      add_one(generators_[0], true);
    else if (leaf.group.order >= kLeastOrderForRuns)
      add_in_runs();
    else
      lister_.each_pair(leaf.group, generators_, [this](const int* theta, bool real) { add_one(theta, real); });
  }

  void add_primal(const Leaf& leaf) override {
    if (!points_) points_ = std::make_unique<PointSum>(job_, sums_);
    points_->add(leaf);
  }

  void flush() override {
    for (std::unique_ptr<Batch>& batch : batches_)
      if (batch && batch->size > 0) sums_.add(*batch);
    if (points_) points_->flush();
    sums_.flush();
  }

 private:
  // Below this, setting up the table of elements costs more than it saves (measured on knapsacks).
  static constexpr int kLeastOrderForRuns = 24;

  static constexpr int kZero = 0;  // every entry of the character 0

  // The columns after theta's own.
  int phase_column(int shift) const { return dimension_ + shift; }
  int sum_column() const { return dimension_ + shifts_; }
  int drift_column() const { return dimension_ + shifts_ + 1; }

  void extend_generators(const Leaf& leaf) {
    generators_.reshape(leaf.group.generators.rows(), length(element_));
    const SmallModulus reduce(order_);
    for (int g = 0; g < generators_.rows(); ++g) {
      const int* theta = leaf.group.generators[g];
      const auto pairing = [&](const Word* vector) {
        Wide sum = 0;
        for (int j = 0; j < dimension_; ++j) sum += Wide{theta[j]} * vector[j];
        return reduce(static_cast<Word>(sum >> 62 == 0 || sum >> 62 == -1 ? sum : sum % order_));
      };
      int* row = generators_[g];
      std::copy_n(theta, dimension_, row);
      for (int m = 0; m < shifts_; ++m) row[phase_column(m)] = pairing(leaf.corners + m * dimension_);
      row[sum_column()] = reduce(std::accumulate(theta, theta + dimension_, Word{0}));
      row[drift_column()] = leaf.drift ? pairing(leaf.drift) : 0;
    }
  }

  // Puts the columns where `is_pole` holds first, and returns their number.
  template <class IsPole>
  int sort_columns(IsPole is_pole) {
    const int dimension = dimension_;
    int front = 0, back = dimension - 1, *columns = columns_.data();
    for (int j = 0; j < dimension; ++j) {
      const bool pole = is_pole(j);
      columns[front] = columns[back] = j;
      front += pole, back -= !pole;
    }
    return front;
  }

  void add_one(const int* theta, bool real) {
    const int poles = sort_columns([theta](int j) { return theta[j] == 0; });
    Batch& batch = batch_for(poles, real);
    fill(batch, 1, 1, [theta](int column) { return theta + column; });
  }

  // Most characters of a large group have just the poles that all of them have. These fill lanes in runs,
  // straight from a table of elements, and a character with a further pole gives 0 there.
  void add_in_runs() {
    const Group& group = leaf_->group;
    const int radix = group.radices[0], block = group.order / radix, size = block * (radix / 2 + 1);
    tabulate(generators_, group, size, elements_);
    const int poles = sort_columns([this](int j) {
      for (int g = 0; g < generators_.rows(); ++g)
        if (generators_[g][j] != 0) return false;
      return true;
    });
    has_more_poles_.assign(size, 0);
    int* __restrict more = has_more_poles_.data();
    for (int j = poles; j < dimension_; ++j) {
      const int* __restrict entries = elements_[columns_[j]];
      for (int e = 0; e < size; ++e) more[e] |= entries[e] == 0;
    }
    // The blocks with first digit 0 or radix/2 hold their own negatives.
    const int paired_end = block * ((radix + 1) / 2);
    Batch& batch = batch_for(poles, false);
    for (int e = block > 1 ? 0 : 1; e < size;) {
      const int end = e < block ? block : e < paired_end ? paired_end : size;
      const int count = std::min(end - e, kLanes - batch.size);
      fill(batch, count, e >= block && e < paired_end ? 1 : 2, [this, e](int column) { return elements_[column] + e; });
      e += count;
    }
    for (int e = 1; e < size; ++e) {
      if (!more[e]) continue;
      for (int column = 0; column < length(element_); ++column) element_[column] = elements_[column][e];
      const int side =
          e >= block && e < paired_end ? -1 : GroupLister::compare_with_negative(element_.data(), dimension_, order_);
      if (side <= 0) add_one(element_.data(), side == 0);
    }
  }

  // Appends `count` characters, whose entries in a column are at entries(column), each listed `copies` times.
  template <class Entries>
  [[gnu::always_inline]] void fill(Batch& batch, int count, int copies, Entries entries) {
    const Leaf& leaf = *leaf_;
    const int first = batch.size, poles = batch.poles, depth = poles + job_.power, order = order_, position = position_;
    const auto spread = [first, count](Lanes& lanes, Word value) {
      std::fill_n(&lanes[first], count, static_cast<double>(value));
    };
    spread(batch.divisors, leaf.sign * copies * leaf.group.order);
    const int *columns = columns_.data(), dimension = dimension_;
    for (int p = 0; p < leaf.gauge.slopes.rows() && depth > 0; ++p) {
      const Word* __restrict slopes = leaf.gauge.slopes[p];
      double* __restrict sorted = batch.slopes[p * kLanes + first];
      if (poles == dimension)
        for (int j = 0; j < dimension; ++j) sorted[j] = static_cast<double>(slopes[j]);
      else
        for (int j = 0; j < dimension; ++j) sorted[j] = static_cast<double>(slopes[columns[j]]);
      for (int e = 1; e < count; ++e) std::copy_n(sorted, dimension, sorted + e * dimension);
    }
    for (int p = 0; p < primes_ && depth > 0; ++p) {
      for (int m = 0; m < shifts_; ++m) spread(batch.heights[p][m], leaf.heights[m * primes_ + p]);
      spread(batch.growth[p], leaf.gauge.growth[p]), spread(batch.scales[p], leaf.gauge.scales[p]);
    }
    for (int j = batch.real ? dimension : poles; j < dimension; ++j) {
      const int* __restrict theta = entries(columns[j]);
      int* __restrict at = batch.factors[j - poles].at + first;
      if (depth >= 2)
        for (int e = 0; e < count; ++e) at[e] = tables_.series_position(order, theta[e]);
      else
        for (int e = 0; e < count; ++e) at[e] = position + theta[e];
    }
    const int* __restrict sums = entries(sum_column());
    for (int m = 0; m < shifts_; ++m) {
      const int* __restrict phases = entries(phase_column(m));
      int* __restrict plus = batch.phases[0][m].at + first;
      int* __restrict minus = batch.phases[1][m].at + first;
      for (int e = 0; e < count; ++e) {
        plus[e] = position + phases[e];
        minus[e] = position + sums[e] - phases[e] + (sums[e] < phases[e] ? order : 0);
      }
    }
    const int* drifts = entries(drift_column());
    for (int e = 0; e < count && job_.mode != Mode::count; ++e) {
      const int drift = drifts[e];
      batch.rows[0].at[first + e] = drift ? totals_.root_row(order, drift) : leaf.row;
      batch.rows[1].at[first + e] = drift && !batch.real ? totals_.root_row(order, order - drift) : leaf.row;
      if (leaf.drift) totals_.note_pole(batch.rows[0].at[first + e], depth + 1);
    }
    batch.size += count;
    if (batch.size == kLanes) sums_.add(batch);
  }

  Batch& batch_for(int poles, bool real) {
    const int slope_rows = leaf_->gauge.slopes.rows();
    std::unique_ptr<Batch>& batch = batches_[4 * poles + 2 * real + (slope_rows > 1)];
    if (!batch) batch = std::make_unique<Batch>(job_, poles, real, slope_rows);
    return *batch;
  }

  const Job& job_;
  Totals& totals_;
  RootTables tables_;
  TermSums sums_;
  int dimension_, shifts_, primes_;
  std::vector<std::unique_ptr<Batch>> batches_;
  std::unique_ptr<PointSum> points_;
  const Leaf* leaf_ = nullptr;
  int order_ = 1, position_ = 0;
  GroupLister lister_;
  Matrix<int> generators_, elements_;
  std::vector<int> columns_, element_, has_more_poles_;
};

inline std::unique_ptr<Evaluator> make_character_sum(const Job& job, Totals& totals) {
  return std::make_unique<CharacterSum>(job, totals);
}
