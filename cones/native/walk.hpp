// The pivot walk: visits each lexicographically feasible basis below a task once, with one pivot a step.
#pragma once

#include "cones/native/reverse_search.hpp"

namespace cones {

// Nominal nanoseconds of one step of the walk, from timings of magic squares (Words) and wide knapsacks (GMP).
template <class Int>
double step_cost(const Dictionary<Int>& dictionary) {
  return 50 + static_cast<double>(dictionary.table.entries().size()) * (sizeof(Int) > sizeof(Word) ? 100 : 2);
}

class Walk {
 public:
  Walk(const System& system, Turn& turn) : system_(system), turn_(turn) {}

  // Calls visit(dictionary) for Word and Big dictionaries. A task with a path has one basis only.
  template <class Visit>
  void run(const Task& task, Visit&& visit) {
    start_ = task.start;
    if (!begin(words_, task, visit)) begin(bigs_, task, visit);
  }

  // A task for the basis that is being visited.
  template <class Int>
  Task task_at(const Dictionary<Int>& dictionary) const {
    return {start_, root_, dictionary.basis(), {}, 1};
  }

 private:
  // A deeper subtree starts afresh as a task. That bounds the call stack, and the dictionaries to about 32 MB.
  static constexpr size_t kMaxDepth = 400, kMaxEntries = 4 << 20;

  template <class Int, class Visit>
  bool begin(std::deque<Dictionary<Int>>& stack, const Task& task, Visit& visit) {
    if (stack.empty()) stack.emplace_back();
    if (!load(system_, task, stack[0], root_, turn_)) return false;
    if (task.path.empty())
      descend(stack, 0, visit);
    else
      visit(stack[0]);
    return true;
  }

  template <class Int, class Visit>
  void descend(std::deque<Dictionary<Int>>& stack, size_t depth, Visit& visit) {
    if (stack.size() == depth + 1) stack.emplace_back();
    const Dictionary<Int>& here = stack[depth];
    Dictionary<Int>& next = stack[depth + 1];
    turn_.work(step_cost(here));
    visit(here);
    const bool has_room = depth < kMaxDepth && depth * here.table.entries().size() < kMaxEntries;
    const size_t first = pending_.size();
    search_.add_children(here, pending_);
    for (size_t at = first, end = pending_.size(); at < end; ++at) {
      const auto [row, column] = pending_[at];
      if (has_room && !turn_.spilling() && here.exchange(row, column, next)) {
        descend(stack, depth + 1, visit);
      } else {  // after an overflow too: that task will be loaded in GMP
        Task child = task_at(here);
        *std::ranges::find(child.basis, here.tight[column]) = here.loose[row];
        turn_.spill(std::move(child));
      }
    }
    pending_.resize(first);
  }

  const System& system_;
  Turn& turn_;
  int start_ = 0;
  std::vector<int> root_;
  ReverseSearch search_;
  std::vector<Exchange> pending_;  // the children of every basis on the way down
  std::deque<Dictionary<Word>> words_;
  std::deque<Dictionary<Big>> bigs_;
};

inline std::vector<Task> starting_tasks(const System& system) {
  std::vector<Task> tasks(system.starts.size());
  for (int start = 0; start < length(tasks); ++start) tasks[start].start = start;
  return tasks;
}

}  // namespace cones
