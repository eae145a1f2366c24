#include "host/tracing/program.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <tuple>

#include "host/base/cancellation.hpp"

namespace myriad::detail {
namespace {

constexpr size_t kNodesPerQuestion = 1 << 16;
constexpr int kMostSlots = 1 << 30;
constexpr int kBodyWindow = 128;

/// A node of the graph or a partial sum, with its place in the program. Its terms name other tasks.
struct Task {
  Operation operation;
  int window, level;
  int singles, pairs;
  size_t first_term;
  double constant;
  int slot = -1;

  /// These two only say where values lie.
  [[nodiscard]] bool computes() const { return operation != Operation::kPack && operation != Operation::kElement; }
  [[nodiscard]] auto shape() const { return std::tuple(operation, singles, pairs); }
  [[nodiscard]] auto key() const { return std::tuple(window, level, operation, singles, pairs); }
};

bool is_plain_sum(Operation operation) { return operation == Operation::kSum || operation == Operation::kSlopeSum; }

class TaskList {
 public:
  TaskList(const Graph& graph, const Layout& layout)
      : reserved_slots(graph.inputs() + static_cast<int>(graph.outputs.size())),
        graph_(graph),
        layout_(layout),
        uses_(graph.count_uses()),
        task_of_(graph.size()) {
    for (int input = 0; input < graph.inputs(); ++input) {
      task_of_[input] = input;
      tasks.push_back({Operation::kInput, -1, 0, 0, 0, 0, 0, input});
    }
    std::vector<std::pair<int, int>> order;
    for (int node = graph.inputs(); node < graph.size(); ++node) order.emplace_back(graph[node].time, node);
    std::sort(order.begin(), order.end());
    for (size_t place = 0; place < order.size(); ++place) {
      const int node = order[place].second;
      const auto window = static_cast<int>(place / layout.window);
      if (place % kNodesPerQuestion == 0) stop_if_asked();
      task_of_[node] = graph[node].is_array() ? add_array(node, window) : add_node(node, window);
    }
    for (size_t i = 0; i < graph.outputs.size(); ++i) put_in(graph.inputs() + static_cast<int>(i), graph.outputs[i]);
  }

  [[nodiscard]] std::span<const Term> terms(const Task& task) const {
    return {terms_.data() + task.first_term, static_cast<size_t>(task.singles + task.pairs)};
  }

  std::vector<Task> tasks;
  std::map<int, ArrayStep> steps;  ///< by task
  int reserved_slots;              ///< the inputs, the outputs and the arrays, which keep their slots

 private:
  /// Returns the task that fills the slot, which is a copy if the node has a place already.
  int put_in(int slot, int node) {
    int task = task_of_[node];
    if (tasks[task].slot >= 0) task = add_task(Operation::kCopy, 0, {{task}}, std::max(0, tasks[task].window));
    tasks[task].slot = slot;
    return task;
  }

  int add_array(int node, int window) {
    const Operation operation = graph_[node].operation;
    const auto constant = static_cast<int>(graph_[node].constant);
    int slot = reserved_slots;
    if (operation != Operation::kElement) {
      if (graph_.array_size(node) > kMostSlots - slot) throw GraphTooLarge();
      reserved_slots += graph_.array_size(node);
    }
    std::vector<Term> terms;
    for (const Term& term : graph_.terms(node)) {
      const int place = slot + static_cast<int>(terms.size());
      terms.push_back({operation == Operation::kPack ? put_in(place, term.first) : task_of_[term.first]});
    }
    if (operation == Operation::kElement) slot = tasks[terms[0].first].slot + constant;
    const int task = add_task(operation, 0, terms, window);
    tasks[task].slot = slot;
    if (!tasks[task].computes()) return task;
    ArrayStep& step = steps[task] = {operation, 0, slot, tasks[terms[0].first].slot, tasks[terms.back().first].slot};
    step.rows = step.inner = constant;
    step.columns = graph_.array_size(node);
    if (operation == Operation::kProduct) {
      step.rows = graph_.array_size(graph_.terms(node)[0].first) / constant;
      step.columns /= step.rows;
    }
    return task;
  }

  int add_task(Operation operation, double constant, const std::vector<Term>& terms, int window) {
    Task task{operation, window, 0, 0, 0, terms_.size(), constant};
    for (const bool paired : {false, true}) {
      for (const Term& term : terms) {
        if ((term.second != kNoNode) != paired) continue;
        terms_.push_back(term);
        ++(paired ? task.pairs : task.singles);
      }
    }
    // One thread takes a batch's plain sums in order, so a recursion of like sums can be one batch.
    const bool in_order = layout_.threads == 1 && is_plain_sum(operation);
    for_each_operand(terms, [&](int index) {
      const Task& operand = tasks[index];
      if (operand.window != window) return;
      task.level = std::max(task.level, operand.level + (in_order && operand.shape() == task.shape() ? 0 : 1));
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
  int add_node(int node, int window) {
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
    return add_sum(operation, graph_[node].constant, late, window);
  }

  const Graph& graph_;
  Layout layout_;
  std::vector<int> uses_, task_of_;
  std::vector<Term> terms_;
};

class ProgramWriter {
 public:
  ProgramWriter(TaskList& list, bool side_by_side)
      : list_(list), tasks_(list.tasks), side_by_side_(side_by_side), uses_(tasks_.size()) {
    program_.slots = list.reserved_slots;
    for (const Task& task : tasks_) for_each_operand(list.terms(task), [&](int operand) { ++uses_[operand]; });
  }

  Program run(int inputs) {
    std::vector<int> order(tasks_.size() - inputs);
    std::iota(order.begin(), order.end(), inputs);
    std::erase_if(order, [&](int task) { return !tasks_[task].computes(); });
    std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return tasks_[a].key() < tasks_[b].key(); });
    for (size_t first = 0, end = 0; first < order.size(); first = end) {
      const Task& task = tasks_[order[first]];
      if (kind_of(task.operation) == OperationKind::kArray) {
        program_.steps.emplace_back(list_.steps[order[end++]]).batches_before =
            static_cast<int>(program_.batches.size());
        continue;
      }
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
      if (--uses_[operand] == 0 && slot >= list_.reserved_slots) released_.push_back(slot);
    });
    if (kind_of(task.operation) == OperationKind::kDraw)
      program_.operands.push_back(static_cast<uint32_t>(task.constant));
    if (kind_of(task.operation) != OperationKind::kFunction) return;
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
  bool side_by_side_;
  std::vector<int> uses_, free_, released_;
  Program program_;
};

/// The body for a whole strip, with each input and output in one slot for each row. Shared operands use their first.
Graph repeat_body(const Loop& loop, int rows) {
  const Graph& body = loop.body;
  Graph strip(body.inputs() * rows);
  strip.outputs.resize(body.outputs.size() * rows);
  std::vector<int> renamed(body.size());
  for (int row = 0; row < rows; ++row) {
    for (int node = 0; node < body.size(); ++node) {
      renamed[node] = node < body.inputs() ? node * rows + (node < loop.shared_operands ? 0 : row)
                                           : copy_node(body, node, renamed, strip);
    }
    for (size_t i = 0; i < body.outputs.size(); ++i) strip.outputs[i * rows + row] = renamed[body.outputs[i]];
  }
  return strip;
}

}  // namespace

Program make_program(const Graph& graph, const Layout& layout) {
  TaskList list(graph, layout);
  Program program = ProgramWriter(list, layout.side_by_side).run(graph.inputs());
  program.threads = layout.threads;
  program.inputs = graph.inputs();
  program.outputs = static_cast<int>(graph.outputs.size());
  program.first_body_slot = program.slots;
  std::map<int, int> bodies;  // by their numbers in the graph
  for (ArrayStep& step : program.steps) {
    if (step.operation == Operation::kWhile) {
      const auto [body, fresh] = bodies.try_emplace(step.inner, static_cast<int>(bodies.size()));
      if (fresh) program.while_bodies.push_back(make_program(*graph.while_bodies[step.inner], layout));
      step.inner = body->second;
      step.rows = program.first_body_slot;
      program.slots = std::max(program.slots, step.rows + program.while_bodies[step.inner].slots);
    }
    if (step.operation != Operation::kLoop) continue;
    const std::shared_ptr<const Loop>& loop = graph.loops[step.inner];
    const bool alone = layout.threads == 1;
    // The body is one thread's work, and has no long sums.
    const Layout of_body{.window = kBodyWindow, .side_by_side = layout.side_by_side};
    Program body = make_program(alone ? repeat_body(*loop, kRowBlock) : loop->body, of_body);
    program.slots = std::max(program.slots, program.first_body_slot + body.slots * layout.threads);
    step.inner = static_cast<int>(program.loops.size());
    program.loops.push_back({loop, alone ? kRowBlock : layout.threads, std::move(body)});
  }
  return program;
}

}  // namespace myriad::detail
