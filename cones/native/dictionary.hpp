// A basis of tight rows, with every other row written in their slacks.
//
// Row i is loosened by eps^(i+1), for an infinitesimal eps. That makes the polyhedron simple, and its vertices,
// the lexicographically feasible bases, are the cells of a triangulation of all the dual vertex cones.
#pragma once

#include <stdexcept>

#include "cones/native/pivot.hpp"
#include "cones/native/tasks.hpp"

namespace cones {

struct System {
  int dimension = 0;
  // Rows (a, b, more right-hand sides) for a.y + b >= 0, then `generators` rows that complete these to
  // generators of Z^d, then probes: rows that are only carried along.
  Matrix<Big> rows;
  int constraints = 0, generators = 0;
  // The rows that are tight at each starting vertex, ascending.
  std::vector<std::vector<int>> starts;
  // Whether the walk leaves its start. If not, it triangulates that vertex's cone alone.
  bool crosses = true;

  int probes() const { return rows.rows() - constraints - generators; }
};

// index * (slack of row i) = sum_j table[i][j] * (slack of tight[j]) + table[i][dimension].
template <class Int>
struct Dictionary {
  Matrix<Int> table;       // the loose rows, the generators, the probes, and last the objective
  Int index;               // |det| of the tight rows
  std::vector<int> tight;  // the row number of each column
  std::vector<int> loose;  // the row number of each of the first rows
  std::vector<int> order;  // the columns, by ascending row number
  int bits = kWordBits;    // no entry exceeds 2^bits in size

  int dimension() const { return length(tight); }
  const Int* objective() const { return table[table.rows() - 1]; }
  const Int* probe(const System& system, int number) const { return table[length(loose) + system.generators + number]; }

  std::vector<int> basis() const {
    std::vector<int> rows;
    for (int column : order) rows.push_back(tight[column]);
    return rows;
  }

  // Makes loose row `row` tight in place of `column`. False on overflow.
  bool exchange(int row, int column, Dictionary& next) const {
    if (!pivot_table(row, column, next)) return false;
    const int direction = sign(table[row][column]), columns = table.columns();
    const Int* __restrict entering = table[row];
    Int* __restrict leaving = next.table[row];
    if (direction < 0) std::copy_n(entering, columns, leaving);
    for (int k = 0; k < columns && direction > 0; ++k) leaving[k] = -entering[k];
    leaving[column] = direction * index;
    next.index = direction * entering[column];
    next.tight = tight, next.loose = loose, next.order = order;
    std::swap(next.tight[column], next.loose[row]);
    std::vector<int>& sorted = next.order;
    int at = static_cast<int>(std::ranges::find(sorted, column) - sorted.begin());
    for (; at > 0 && next.tight[sorted[at - 1]] > loose[row]; --at) sorted[at] = sorted[at - 1];
    for (; at + 1 < dimension() && next.tight[sorted[at + 1]] < loose[row]; ++at) sorted[at] = sorted[at + 1];
    sorted[at] = column;
    return true;
  }

 private:
  bool pivot_table(int row, int column, Dictionary& next) const {
    if constexpr (std::is_same_v<Int, Word>) {
      next.bits = kWordBits;
      if (bits <= 30 || bits_of(table.entries()) <= 30) {
        next.table.reshape(table.rows(), table.columns());
        next.bits = pivot_vectors(table, table[row], column, index, next.table);
        // The pivot row is put back afterwards, with the index in it.
        next.bits = std::max(
            {next.bits, std::min(bits, 30), static_cast<int>(std::bit_width(static_cast<UnsignedWord>(index)))});
        return true;
      }
    }
    return pivot(table, table[row], column, index, next.table);
  }
};

// Builds the dictionary at which a task begins, and sets `root`. False on overflow.
template <class Int>
bool load(const System& system, const Task& task, Dictionary<Int>& result, std::vector<int>& root, Turn& turn) {
  const int dimension = system.dimension,
            columns = std::is_same_v<Int, Word> ? padded(system.rows.columns()) : system.rows.columns();
  const std::vector<int>& start = system.starts.at(task.start);
  Dictionary<Int> now, next;
  now.index = 1;
  if (system.crosses)
    for (int row = 0; row < system.constraints; ++row) now.loose.push_back(row);
  else
    now.loose = start;
  // Until a row takes its place, a column stands for a coordinate, with a negative row number.
  for (int k = 0; k < dimension; ++k) now.tight.push_back(k - dimension), now.order.push_back(k);

  const int active = length(now.loose), carried = system.rows.rows() - system.constraints;
  now.table.reshape(active + carried + 1, columns);
  for (int i = 0; i < active + carried; ++i) {
    const Big* source = system.rows[i < active ? now.loose[i] : system.constraints + i - active];
    // Within one vertex's cone every slack is 0, however large the right-hand sides.
    for (int k = 0; k < (system.crosses ? system.rows.columns() : dimension); ++k)
      if (!assign(now.table[i][k], source[k])) return false;
  }
  // The objective is the sum of the root's slacks, so that the root alone is optimal.
  for (int k = 0; k < dimension && !task.root.empty(); ++k) {
    Big sum;
    for (int row : task.root) sum += system.rows[row][k];
    if (!assign(now.table[active + carried][k], sum)) return false;
  }

  // Taking the least loosened rows first leaves every other tight row with a positive slack.
  const std::vector<int>& wanted = task.basis.empty() ? start : task.basis;
  for (int i = length(wanted); i-- > 0 && dimension > 0 && now.tight[now.order[0]] < 0;) {
    const int row = static_cast<int>(std::ranges::find(now.loose, wanted[i]) - now.loose.begin());
    int column = 0;
    while (column < dimension && (now.tight[column] >= 0 || now.table[row][column] == 0)) ++column;
    if (column == dimension) continue;
    if (!now.exchange(row, column, next)) return false;
    std::swap(now, next);
    turn.work(static_cast<double>(now.table.entries().size()) * (sizeof(Int) > sizeof(Word) ? 100 : 2));
  }
  if (dimension > 0 && now.tight[now.order[0]] < 0) throw std::invalid_argument("a start is not a vertex");

  // The coordinates have become loose rows: drop them.
  result.index = now.index, result.tight = now.tight, result.order = now.order, result.loose.clear(),
  result.bits = kWordBits;
  result.table.reshape(now.table.rows() - dimension, columns);
  for (int i = 0, kept = 0; i < now.table.rows(); ++i) {
    if (i < active && now.loose[i] < 0) continue;
    if (i < active) result.loose.push_back(now.loose[i]);
    std::copy_n(now.table[i], columns, result.table[kept++]);
  }
  root = task.root.empty() ? result.basis() : task.root;
  if (task.root.empty()) std::fill_n(result.table[result.table.rows() - 1], dimension, result.index);
  return true;
}

}  // namespace cones
