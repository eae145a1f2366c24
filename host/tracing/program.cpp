#include "host/tracing/program.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace myriad::detail {
namespace {

/// A node of the graph or a partial sum, with its place in the program. Its terms name other tasks.
struct Task {
  Operation operation;
  int window, level;
  int singles, pairs;
  size_t first_term;
  double constant;
  int slot = -1;

  [[nodiscard]] auto key() const { return std::tuple(window, level, operation, singles, pairs); }
};

class TaskList {
 public:
  TaskList(const Graph& graph, int first_slot, const Layout& layout)
      : graph_(graph), layout_(layout), uses_(graph.count_uses()), task_of_(graph.size()) {
    for (int input = 0; input < graph.inputs(); ++input) {
      task_of_[input] = input;
      tasks.push_back({Operation::kInput, -1, 0, 0, 0, 0, 0, input});
    }
    std::vector<std::pair<int, int>> order;
    for (int node = graph.inputs(); node < graph.size(); ++node) order.emplace_back(graph[node].time, node);
    std::sort(order.begin(), order.end());
    for (size_t place = 0; place < order.size(); ++place)
      add_node(order[place].second, static_cast<int>(place / layout.window));
    for (const int output : graph.outputs) {
      // Two outputs may be one node.
      int task = task_of_[output];
      if (tasks[task].slot >= 0) task = add_task(Operation::kSum, 0, {{task}}, std::max(0, tasks[task].window));
      tasks[task].slot = first_slot++;
    }
  }

  [[nodiscard]] std::span<const Term> terms(const Task& task) const {
    return {terms_.data() + task.first_term, static_cast<size_t>(task.singles + task.pairs)};
  }

  std::vector<Task> tasks;

 private:
  int add_task(Operation operation, double constant, const std::vector<Term>& terms, int window) {
    Task task{operation, window, 0, 0, 0, terms_.size(), constant};
    for (const bool paired : {false, true}) {
      for (const Term& term : terms) {
        if ((term.second != kNoNode) != paired) continue;
        terms_.push_back(term);
        ++(paired ? task.pairs : task.singles);
      }
    }
    for_each_operand(terms, [&](int operand) {
      if (tasks[operand].window == window) task.level = std::max(task.level, tasks[operand].level + 1);
    });
    tasks.push_back(task);
    return static_cast<int>(tasks.size()) - 1;
  }

  /// The same, as a tree if the sum is too long for one thread.
  int add_sum(Operation operation, double constant, std::vector<Term> terms, int window) {
    const auto widest = static_cast<size_t>(layout_.widest_sum);
    while (widest > 0 && terms.size() > widest) {
      std::vector<Term> parts;
      for (size_t first = 0; first < terms.size(); first += widest) {
        const std::vector<Term> part(terms.begin() + first, terms.begin() + std::min(terms.size(), first + widest));
        parts.push_back({add_task(partial(operation), 0, part, window)});
      }
      terms.swap(parts);
    }
    return add_task(operation, constant, terms, window);
  }

  static Operation partial(Operation whole) { return whole == Operation::kSlopeSum ? whole : Operation::kSum; }

  /// A long sum takes up its terms in the windows that make them, so that they need not all be kept. Terms that have
  /// more users than the sum has terms, as coefficients do, will be kept anyway.
  void add_node(int node, int window) {
    constexpr size_t kShortSum = 4;
    const std::span<const Term> all = graph_.terms(node);
    std::vector<std::pair<int, Term>> early;
    std::vector<Term> late;
    for (const Term& term : all) {
      const Term renamed = rename_term(term, task_of_);
      const int newer = renamed.second > renamed.first ? term.second : term.first;
      const int made = tasks[task_of_[newer]].window;
      if (all.size() > kShortSum && made >= 0 && made < window && uses_[newer] < std::ssize(all)) {
        early.emplace_back(made, renamed);
      } else {
        late.push_back(renamed);
      }
    }
    std::stable_sort(early.begin(), early.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
    const Operation operation = graph_[node].operation;
    std::vector<Term> so_far;
    for (size_t i = 0; i < early.size(); ++i) {
      so_far.push_back(early[i].second);
      if (i + 1 < early.size() && early[i + 1].first == early[i].first) continue;
      so_far = {{add_sum(partial(operation), 0, so_far, early[i].first)}};
    }
    late.insert(late.begin(), so_far.begin(), so_far.end());
    task_of_[node] = add_sum(operation, graph_[node].constant, late, window);
  }

  const Graph& graph_;
  Layout layout_;
  std::vector<int> uses_, task_of_;
  std::vector<Term> terms_;
};

class ProgramWriter {
 public:
  ProgramWriter(TaskList& list, int reserved_slots, bool side_by_side)
      : list_(list), tasks_(list.tasks), reserved_(reserved_slots), side_by_side_(side_by_side), uses_(tasks_.size()) {
    program_.slots = reserved_slots;
    for (const Task& task : tasks_) for_each_operand(list.terms(task), [&](int operand) { ++uses_[operand]; });
  }

  Program run(int inputs) {
    std::vector<int> order(tasks_.size() - inputs);
    std::iota(order.begin(), order.end(), inputs);
    std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return tasks_[a].key() < tasks_[b].key(); });
    for (size_t first = 0, end = 0; first < order.size(); first = end) {
      const Task& task = tasks_[order[first]];
      while (end < order.size() && tasks_[order[end]].key() == task.key()) ++end;
      const Task& before = tasks_[order[first == 0 ? 0 : first - 1]];
      write_batch(std::span(order).subspan(first, end - first),
                  before.window != task.window || before.level != task.level);
    }
    return std::move(program_);
  }

 private:
  void write_batch(std::span<const int> batch, bool waits) {
    if (waits) {
      // Only now has every thread read them. Rising slots keep a warp's accesses together.
      std::sort(released_.rbegin(), released_.rend());
      free_.insert(free_.end(), released_.begin(), released_.end());
      released_.clear();
    }
    const Task& shape = tasks_[batch[0]];
    const size_t first_operand = program_.operands.size();
    const size_t first_constant = program_.constants.size();
    program_.batches.push_back({shape.operation, waits, static_cast<int>(batch.size()), shape.singles, shape.pairs,
                                static_cast<uint32_t>(first_operand), static_cast<uint32_t>(first_constant)});
    for (const int index : batch) write_task(tasks_[index]);
    if (!side_by_side_) return;
    transpose(program_.operands, first_operand, batch.size());
    transpose(program_.constants, first_constant, batch.size());
  }

  void write_task(Task& task) {
    if (task.slot < 0 && free_.empty()) task.slot = program_.slots++;
    if (task.slot < 0) {
      task.slot = free_.back();
      free_.pop_back();
    }
    program_.operands.push_back(task.slot);
    for_each_operand(list_.terms(task), [&](int operand) {
      const int slot = tasks_[operand].slot;
      program_.operands.push_back(slot);
      if (--uses_[operand] == 0 && slot >= reserved_) released_.push_back(slot);
    });
    if (task.operation >= Operation::kLess) return;
    program_.constants.push_back(task.constant);
    for (const Term& term : list_.terms(task)) program_.constants.push_back(term.factor);
  }

  template <class Item>
  static void transpose(std::vector<Item>& items, size_t first, size_t rows) {
    const std::vector<Item> by_row(items.begin() + first, items.end());
    const size_t columns = by_row.size() / rows;
    for (size_t i = 0; i < by_row.size(); ++i) items[first + i % columns * rows + i / columns] = by_row[i];
  }

  TaskList& list_;
  std::vector<Task>& tasks_;
  int reserved_;
  bool side_by_side_;
  std::vector<int> uses_, free_, released_;
  Program program_;
};

}  // namespace

Program make_program(const Graph& graph, int first_slot, const Layout& layout) {
  TaskList list(graph, first_slot, layout);
  return ProgramWriter(list, 2 * graph.inputs() + 1, layout.side_by_side).run(graph.inputs());
}

ProgramCost cost_of(const Graph& graph) {
  // Measured with AVX2: a node's store, a product's second load, a division or root, and a series.
  constexpr double kNode = 1.5, kPair = 1.5, kDivision = 6, kSeries = 20;
  using enum Operation;
  ProgramCost cost;
  for (int node = graph.inputs(); node < graph.size(); ++node) {
    cost.arithmetic += kNode;
    for (const Term& term : graph.terms(node)) cost.arithmetic += term.second == kNoNode ? 1 : kPair;
    const Operation operation = graph[node].operation;
    if (operation == kInverse || operation == kSqrt || operation == kRoughInvLogit) {
      cost.functions += kDivision;
    } else if (operation == kLog1pExp || operation == kLogSumExp) {
      cost.functions += 2 * kSeries;
    } else if ((operation >= kExp && operation <= kErfc) || operation == kInvLogit) {
      cost.functions += kSeries;
    }
  }
  return cost;
}

double width_of(const Program& program) {
  double nodes = 0;
  for (const Batch& batch : program.batches) nodes += batch.count;
  return nodes / static_cast<double>(std::max<size_t>(1, program.batches.size()));
}

}  // namespace myriad::detail
