// Constant terms in s of a batch of terms with k poles each, one term a lane. Included once for each instruction set.
//
// With z_j = e(theta_j), of which k are 1, the term of the character theta is
//
//     e(theta.beta) exp(s c.beta) / (D prod_j (1 - z_j exp(s c_j)))
//       = e(theta.beta) exp(s x) E(s) (-s)^-k prod_(z_j != 1) 1/(1 - z_j) / (D prod_(z_j = 1) c_j),
//
// where x = c.beta - sum_j c_j / 2, and s (log E)' = sum_n g_n s^n, g_n = sum_j G_n(z_j) c_j^n, from the tables.
// Centring x makes E(s) the series of theta and E(-s) that of -theta, and makes E even if theta = -theta.
// In a series c.beta grows by t times the growth, whose power i takes the coefficient of s^(k-i).
// With weights of power m, the coefficient of s^m stands in for the constant term.

struct Batch {
  int poles = 0, size = 0;
  bool real = false;      // if not, a lane stands for theta and -theta together
  Matrix<double> slopes;  // a row for each lane, with the poles first; for each prime, unless one set serves all
  Matrix<Lanes> heights;  // by prime and shift
  Matrix<Lanes> moments;  // if it has rows: by prime, the sums of x^n over a primal cone's points, in place of phases
  std::vector<Lanes> growth, scales;
  std::vector<Positions> factors;    // of each z_j != 1 in the tables
  std::vector<Positions> phases[2];  // by shift, of e(theta.beta) and of e(-theta.beta) prod_j z_j
  Positions rows[2];                 // where theta and -theta go in the totals
  Lanes divisors;                    // the cone's sign times D, doubled if the pair is listed twice

  Batch(const Job& job, int pole_count, bool is_real, int slope_rows)
      : poles(pole_count),
        real(is_real),
        slopes(slope_rows * kLanes, job.dimension()),
        heights(length(job.primes), job.shifts.rows()),
        growth(job.primes.size()),
        scales(job.primes.size(), all(1)),
        factors(job.dimension() - poles),
        rows{},
        divisors{} {
    std::ranges::fill(slopes.entries(), 1);
    for (std::vector<Positions>& side : phases) side.resize(job.shifts.rows());
  }
};

class TermSums {
 public:
  TermSums(const Job& job, const RootTables& tables, Totals& totals)
      : job_(job),
        tables_(tables),
        totals_(totals),
        dimension_(job.dimension()),
        sums_(2 * length(job.primes), job.degree() + 1),
        denominators_(job.primes.size()),
        coefficients_(length(job.primes), length(job.coefficients)) {
    for (std::vector<Lanes>* scratch : {&slopes_, &logs_, &series_, &numerator_, &powers_, &squares_})
      scratch->resize(dimension_ + job.power + 1);
    for (int p = 0; p < length(job.primes); ++p) {
      denominators_[p] = all(1);
      for (int m = 0; m < coefficients_.columns(); ++m) coefficients_[p][m] = job.primes[p].reduce(job.coefficients[m]);
    }
  }

  // Adds the batch to the totals, and empties it.
  void add(Batch& batch) {
    // An unused lane has the phase 0.
    for (int lane = batch.size; lane < kLanes; ++lane) {
      batch.divisors[lane] = 1;
      for (Lanes& moment : batch.moments.entries()) moment[lane] = 0;
      for (std::vector<Positions>* positions : {&batch.factors, &batch.phases[0], &batch.phases[1]})
        for (Positions& position : *positions) position.at[lane] = 0;
    }
    batch.size = 0;
    if (job_.mode != Mode::count) sort_destinations(batch);
    Positions lanes;
    for (int lane = 0; lane < kLanes; ++lane) lanes.at[lane] = lane * dimension_;
    for (int p = 0; p < length(job_.primes); ++p) {
      if (p * kLanes < batch.slopes.rows() && batch.poles + job_.power > 0)
        for (int j = 0; j < dimension_; ++j) slopes_[j] = gather(batch.slopes[p * kLanes] + j, lanes);
      const Field field(job_.primes[p]);
      add(batch, p, field);
      products_ += field.products();
    }
  }

  Word coefficient_of_shift(int p, int shift) const { return coefficients_[p][shift]; }

  void flush() {
    products_done += std::exchange(products_, 0);
    for (int p = 0; p < length(job_.primes); ++p) {
      const Field field(job_.primes[p]);
      if (job_.mode == Mode::count) sums_[2 * p][0] = field.multiply(sums_[2 * p][0], field.inverse(denominators_[p]));
      denominators_[p] = all(1);
      for (int row : {Totals::kOne, Totals::kMinusOne}) {
        for (int i = 0; i < sums_.columns(); ++i) {
          for (int lane = 0; lane < kLanes; ++lane)
            totals_.add(row, p, i, static_cast<Word>(sums_[2 * p + row][i][lane]));
          sums_[2 * p + row][i] = all(0);
        }
      }
    }
  }

 private:
  void add(const Batch& batch, int p, const Field& field) {
    const int poles = batch.poles, k = poles + job_.power;
    const Lanes* slopes = slopes_.data();
    Lanes denominator = poles % 2 ? -batch.divisors : batch.divisors;
    for (int j = 0; j < k; ++j) denominator = field.multiply(denominator, j < poles ? slopes[j] : batch.scales[p]);
    Lanes factor = batch.real ? real_logs(batch, p, field) : complex_logs(batch, p, field);
    exponentiate(k, batch.real ? 2 : 1, p, field);

    LazySum slope_sum(field);
    for (int j = 0; j < dimension_ && k > 0; ++j) slope_sum.add(slopes[j]);
    const Lanes centring = field.multiply(slope_sum.value(), all(-tables_[p].inverses[2]));

    if (job_.mode != Mode::count) factor = field.multiply(factor, field.inverse(denominator));
    Lanes count = all(0);
    for (int side = 0; side < (batch.real ? 1 : 2); ++side) {
      if (side == 1) {
        for (int n = 1; n <= k; n += 2) series_[n] = -series_[n];
        if ((dimension_ - poles) % 2) factor = -factor;
      }
      expand_numerator(batch, side, p, factor, centring, field);
      if (job_.mode == Mode::count) {
        count = field.add(count, coefficient(k, batch.real, field));
        continue;
      }
      Lanes power = all(1);
      for (int i = 0; i <= k; ++i) {
        deliver(batch, side, p, i, field.multiply(power, coefficient(k - i, batch.real, field)), field);
        if (i < k) power = field.multiply(power, batch.growth[p]);
      }
    }
    if (job_.mode != Mode::count) return;
    // A count has one destination, so its terms add up as fractions.
    Lanes& sum = sums_[2 * p][0];
    sum = field.add(field.multiply(sum, denominator), field.multiply(count, denominators_[p]));
    denominators_[p] = field.multiply(denominators_[p], denominator);
  }

  // Adds the even g_n of the columns [first, last), which have one z and so one table, to logs_.
  void add_even_logs(const Lanes* slopes, int first, int last, int k, const std::vector<Word>& table,
                     const Field& field) {
    if (first == last) return;
    Lanes* __restrict powers = powers_.data();
    Lanes* __restrict squares = squares_.data();
    for (int n = 2; n <= k; n += 2) {
      LazySum sum(field);
      if (n == 2)
        for (int j = first; j < last; ++j) sum.add(powers[j] = squares[j] = field.multiply(slopes[j], slopes[j]));
      else
        for (int j = first; j < last; ++j) sum.add(powers[j] = field.multiply(powers[j], squares[j]));
      logs_[n] = field.add(logs_[n], field.multiply(sum.value(), all(table[n])));
    }
  }

  // Each of these two sets logs_ to the g_n, and returns the product of the 1 / (1 - z_j).
  Lanes real_logs(const Batch& batch, int p, const Field& field) {
    const int poles = batch.poles, k = poles + job_.power;
    for (int n = 2; n <= k; n += 2) logs_[n] = all(0);
    add_even_logs(slopes_.data(), 0, poles, k, tables_[p].at_one, field);
    add_even_logs(slopes_.data(), poles, dimension_, k, tables_[p].at_minus_one, field);
    return all(job_.primes[p].power(tables_[p].inverses[2], dimension_ - poles));
  }

  Lanes complex_logs(const Batch& batch, int p, const Field& field) {
    const int poles = batch.poles, k = poles + job_.power, others = dimension_ - poles;
    const double* table = k >= 2 ? tables_.series(p) : tables_[p].reciprocals.data();
    Lanes product = all(1);
    if (k == 0) {
      for (int j = 0; j < others; ++j) product = field.multiply(product, gather(table, batch.factors[j]));
      return product;
    }
    const Lanes* slopes = slopes_.data() + poles;
    const Lanes minus_half = all(-tables_[p].inverses[2]);
    LazySum first(field);
    for (int j = 0; j < others; ++j) {
      const Lanes reciprocal = gather(table, batch.factors[j]);
      product = field.multiply(product, reciprocal);
      first.add(field.multiply(field.add(reciprocal, minus_half), slopes[j]));
    }
    logs_[1] = first.value();
    Lanes* __restrict powers = powers_.data();
    for (int n = 2; n <= k; ++n) {
      LazySum sum(field);
      for (int j = 0; j < others; ++j) {
        powers[j] = field.multiply(n == 2 ? slopes[j] : powers[j], slopes[j]);
        sum.add(field.multiply(powers[j], gather(table + n - 1, batch.factors[j])));
      }
      logs_[n] = sum.value();
    }
    add_even_logs(slopes_.data(), 0, poles, k, tables_[p].at_one, field);
    return product;
  }

  // n E_n = sum_i g_i E_(n-i)
  void exponentiate(int k, int step, int p, const Field& field) {
    for (int n = step; n <= k; n += step) {
      LazySum sum(field);
      sum.add(logs_[n]);
      for (int i = n - step; i > 0; i -= step) sum.add(field.multiply(logs_[i], series_[n - i]));
      series_[n] = field.multiply(sum.value(), all(tables_[p].inverses[n]));
    }
  }

  // factor times the sum over the shifts of coefficient * phase * exp(s x)
  void expand_numerator(const Batch& batch, int side, int p, const Lanes& factor, const Lanes& centring,
                        const Field& field) {
    const int k = batch.poles + job_.power;
    if (batch.moments.rows() > 0) std::copy_n(batch.moments[p], k + 1, numerator_.begin());
    for (int m = 0; m < coefficients_.columns() && batch.moments.rows() == 0; ++m) {
      Lanes term = field.multiply(factor, gather(tables_[p].roots.data(), batch.phases[side][m]));
      if (coefficients_[p][m] != 1) term = field.multiply(term, all(coefficients_[p][m]));
      numerator_[0] = m == 0 ? term : field.add(numerator_[0], term);
      if (k == 0) continue;
      const Lanes height = field.add(batch.heights[p][m], centring);
      for (int n = 1; n <= k; ++n) {
        term = field.multiply(term, height);
        numerator_[n] = m == 0 ? term : field.add(numerator_[n], term);
      }
    }
    for (int n = 0; n <= k && batch.moments.rows() > 0; ++n) numerator_[n] = field.multiply(numerator_[n], factor);
    for (int n = 2; n <= k; ++n) numerator_[n] = field.multiply(numerator_[n], all(tables_[p].inverse_factorials[n]));
  }

  // Of s^n in the numerator times E.
  Lanes coefficient(int n, bool real, const Field& field) const {
    if (n == 0) return numerator_[0];
    const int step = real ? 2 : 1;
    LazySum sum(field);
    sum.add(numerator_[n]);
    for (int i = step; i <= n; i += step) sum.add(field.multiply(series_[i], numerator_[n - i]));
    return sum.value();
  }

  // Nearly all terms go to zeta = 1 or -1, whose sums stay in lanes. The others are added one by one.
  void sort_destinations(const Batch& batch) {
    for (int side = 0; side < (batch.real ? 1 : 2); ++side) {
      strays_[side].clear();
      uses_minus_one_[side] = false;
      for (int lane = 0; lane < kLanes; ++lane) {
        const int row = batch.rows[side].at[lane];
        masks_[side][0][lane] = row == Totals::kOne, masks_[side][1][lane] = row == Totals::kMinusOne;
        uses_minus_one_[side] |= row == Totals::kMinusOne;
        if (row > Totals::kMinusOne) strays_[side].push_back(lane);
      }
    }
  }

  void deliver(const Batch& batch, int side, int p, int power, const Lanes& values, const Field& field) {
    for (int row = 0; row <= uses_minus_one_[side]; ++row)
      sums_[2 * p + row][power] = field.add(sums_[2 * p + row][power], masked(values, masks_[side][row]));
    for (int lane : strays_[side]) totals_.add(batch.rows[side].at[lane], p, power, static_cast<Word>(values[lane]));
  }

  const Job& job_;
  const RootTables& tables_;
  Totals& totals_;
  int dimension_;
  Word products_ = 0;
  Matrix<Lanes> sums_;
  std::vector<Lanes> denominators_, slopes_, logs_, series_, numerator_, powers_, squares_;
  Matrix<Word> coefficients_;
  Lanes masks_[2][2];
  bool uses_minus_one_[2] = {};
  std::vector<int> strays_[2];
};
