#include "host/tracing/graph.hpp"

#include <algorithm>
#include <bit>

#include "host/base/cancellation.hpp"

namespace myriad::detail {
namespace {

constexpr size_t kFirstTableSize = 1024, kNodesPerQuestion = 1 << 16;

bool passes_slopes(Operation operation) {
  using enum Operation;
  return operation != kFrozen && operation != kFloor && (operation < kLess || operation > kEqual);
}

}  // namespace

Graph::Graph(int inputs, int64_t most_terms)
    : inputs_(inputs),
      most_terms_(most_terms),
      nodes_(inputs, Node{Operation::kInput, true, 0, 0, 0, 0}),
      table_(std::bit_ceil(kFirstTableSize + 2 * static_cast<size_t>(inputs)), kNoNode) {}

/// Where the table has this node, or is to have it.
size_t Graph::place_of(Operation operation, double constant, std::span<const Term> terms) const {
  auto hash = static_cast<uint64_t>(operation);
  const auto stir = [&](uint64_t word) { hash = std::rotl((hash ^ word) * 0x9E3779B97F4A7C15U, 29); };
  stir(std::bit_cast<uint64_t>(constant + 0.0));
  for (const Term& term : terms) {
    stir(static_cast<uint64_t>(term.first) << 32 | static_cast<uint32_t>(term.second));
    stir(std::bit_cast<uint64_t>(term.factor));
  }
  for (stir(0);; ++hash) {
    const size_t place = hash & (table_.size() - 1);
    const int found = table_[place];
    if (found == kNoNode) return place;
    const Node& node = nodes_[found];
    const bool same_constant = node.constant == constant || (std::isnan(node.constant) && std::isnan(constant));
    if (node.operation == operation && same_constant && std::ranges::equal(this->terms(found), terms)) return place;
  }
}

int Graph::add(Operation operation, double constant, std::span<const Term> terms) {
  if (2 * nodes_.size() > table_.size()) {
    table_.assign(2 * table_.size(), kNoNode);
    for (int old = inputs_; old < size(); ++old)
      table_[place_of(nodes_[old].operation, nodes_[old].constant, this->terms(old))] = old;
  }
  int& entry = table_[place_of(operation, constant, terms)];
  if (entry != kNoNode) return entry;
  if (nodes_.size() % kNodesPerQuestion == 0) stop_if_asked();
  if (std::ssize(terms_) + std::ssize(terms) > most_terms_) throw GraphTooLarge();
  Node node{operation, false, now, static_cast<uint32_t>(terms_.size()), static_cast<uint32_t>(terms.size()), constant};
  for_each_operand(terms, [&](int operand) {
    node.sloped = node.sloped || (nodes_[operand].sloped && passes_slopes(operation));
    node.time = std::max(node.time, nodes_[operand].time);
  });
  terms_.insert(terms_.end(), terms.begin(), terms.end());
  nodes_.push_back(node);
  return entry = size() - 1;
}

std::vector<int> Graph::count_uses() const {
  std::vector<int> uses(nodes_.size());
  for (const int output : outputs) uses[output] += 2;
  for (int node = size() - 1; node >= inputs_; --node) {
    if (uses[node] > 0) for_each_operand(terms(node), [&](int operand) { ++uses[operand]; });
  }
  return uses;
}

void Graph::time_by_terms() {
  for (Node& node : nodes_) node.time = 0;
  int clock = 0;
  // Depth first, without recursion: a time series makes paths as long as its data. A node has two turns for each term.
  std::vector<std::pair<int, uint32_t>> path;
  const auto enter = [&](int node) {
    if (node >= inputs_ && nodes_[node].time == 0) path.emplace_back(node, 0);
  };
  for (const int output : outputs) {
    for (enter(output); !path.empty();) {
      const int node = path.back().first;
      const uint32_t turn = path.back().second++;
      if (turn < 2 * nodes_[node].term_count) {
        enter(turn % 2 == 0 ? terms(node)[turn / 2].first : terms(node)[turn / 2].second);
      } else {
        nodes_[node].time = ++clock;
        path.pop_back();
      }
    }
  }
}

}  // namespace myriad::detail
