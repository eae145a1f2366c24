#include <algorithm>

#include "host/tracing/loop.hpp"
#include "host/tracing/passes.hpp"

namespace myriad::detail {
namespace {

class SumMerger {
 public:
  SumMerger(const Graph& graph, Merging merging)
      : old_(graph), uses_(graph.count_uses()), merged_(graph.size()), renamed_(graph.size()), places_(graph.size()) {
    for (int node = graph.inputs(); node < graph.size(); ++node) {
      const bool receives = merging == Merging::kIntoSums ? graph[node].is_sum() : graph[node].takes_a_sum();
      if (uses_[node] == 0 || !receives) continue;
      for (const Term& term : graph.terms(node)) {
        if (term.second != kNoNode || uses_[term.first] > 1) continue;
        // A sum of slopes must keep its guard against products that are undefined.
        const Operation inner = graph[term.first].operation;
        merged_[term.first] =
            inner == Operation::kSum || (inner == Operation::kSlopeSum && graph[node].operation == inner);
      }
    }
  }

  Graph run() {
    Graph result = old_.with_inputs_alone();
    for (int node = 0; node < old_.size(); ++node) {
      renamed_[node] = node;
      if (node < old_.inputs() || uses_[node] == 0 || merged_[node]) continue;
      const double constant = gather_terms(node);
      result.now = old_[node].time;
      renamed_[node] = result.add(old_[node].operation, constant, terms_);
    }
    for (const int output : old_.outputs) result.outputs.push_back(renamed_[output]);
    return result;
  }

 private:
  /// In the order in which the model added them. Returns the constant.
  double gather_terms(int node) {
    terms_.clear();
    double constant = 0;
    const auto open = [&](int sum, double factor) {
      constant += factor * old_[sum].constant;
      const std::span<const Term> terms = old_.terms(sum);
      for (auto term = terms.rbegin(); term != terms.rend(); ++term)
        pending_.push_back({term->first, term->second, factor * term->factor});
    };
    for (open(node, 1); !pending_.empty();) {
      const Term term = pending_.back();
      pending_.pop_back();
      if (merged_[term.first]) {
        open(term.first, term.factor);
      } else {
        append(rename_term(term, renamed_), old_[node].takes_a_sum());
      }
    }
    std::erase_if(terms_, [](const Term& term) { return term.factor == 0; });
    return constant;
  }

  void append(const Term& term, bool collects) {
    if (collects && term.second == kNoNode) {
      uint32_t& place = places_[term.first];
      if (place < terms_.size() && terms_[place].first == term.first && terms_[place].second == kNoNode) {
        terms_[place].factor += term.factor;
        return;
      }
      place = terms_.size();
    }
    terms_.push_back(term);
  }

  const Graph& old_;
  std::vector<int> uses_;
  std::vector<bool> merged_;
  std::vector<int> renamed_;
  std::vector<uint32_t> places_;  ///< of a node's multiple in `terms_`, or stale
  std::vector<Term> terms_, pending_;
};

bool has_given_slopes(const Graph& graph) {
  for (int node = graph.inputs(); node < graph.size(); ++node) {
    if (graph[node].operation == Operation::kWithSlope) return true;
  }
  return std::ranges::any_of(graph.loops, [](const auto& loop) { return has_given_slopes(loop->body); });
}

Graph without_given_slopes(const Graph& graph) {
  Graph result = graph.with_inputs_alone();
  std::vector<int> renamed(graph.size());
  for (int node = 0; node < graph.size(); ++node) {
    result.now = graph[node].time;
    if (node < graph.inputs()) {
      renamed[node] = node;
    } else if (graph[node].operation == Operation::kWithSlope) {
      renamed[node] = renamed[graph.terms(node)[0].first];
    } else {
      renamed[node] = copy_node(graph, node, renamed, result);
    }
  }
  for (const int output : graph.outputs) result.outputs.push_back(renamed[output]);
  for (std::shared_ptr<const Loop>& loop : result.loops) {
    const auto plain = std::make_shared<Loop>(*loop);
    plain->body = merge_sums(loop->body, Merging::kIntoFunctionsToo);
    loop = plain;
  }
  return result;
}

}  // namespace

Graph merge_sums(const Graph& graph, Merging merging) {
  if (merging == Merging::kIntoFunctionsToo && has_given_slopes(graph))
    return SumMerger(without_given_slopes(graph), merging).run();
  return SumMerger(graph, merging).run();
}

}  // namespace myriad::detail
