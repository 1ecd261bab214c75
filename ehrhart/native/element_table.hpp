// The elements of a group, column by column, so that they can fill lanes. Included once for each instruction set.

// table[column][e] for the first `size` elements, in the order of their digits. Each step doubles a column.
inline void tabulate(const Matrix<int>& generators, const Group& group, int size, Matrix<int>& table) {
  table.reshape(generators.columns(), size + kLanes);
  const int modulus = group.exponent;
  for (int column = 0; column < generators.columns(); ++column) {
    int* entries = table[column];
    entries[0] = 0;
    for (int g = generators.rows(), filled = 1; g-- > 0;) {
      const int end = std::min(size, filled * group.radices[g]);
      for (int step = generators[g][column]; filled < end; step = 2 * step < modulus ? 2 * step : 2 * step - modulus) {
        const int count = std::min(filled, end - filled);
        const int* __restrict source = entries;
        int* __restrict target = entries + filled;
        for (int e = 0; e < count; ++e)
          target[e] = source[e] + step < modulus ? source[e] + step : source[e] + step - modulus;
        filled += count;
      }
    }
  }
}
