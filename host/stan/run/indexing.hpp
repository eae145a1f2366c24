// Reads and writes the part of a value that some indices pick.
#pragma once

#include <optional>

#include "host/stan/values/value.hpp"

namespace myriad::detail::stan {

/// Along one axis, and from 1.
struct Index {
  /// An int, which drops the axis, or an array of them; or the first of a range.
  Value places;
  bool is_range = false;
  std::optional<int> last{};  ///< of a range; none for the end of the axis

  [[nodiscard]] bool is_single() const { return !is_range && places.is_scalar(); }
};

/// An index that is no constant costs a choice for each place that it might pick.
class Indexer {
 public:
  /// `name` is for messages. An axis longer than `most_choices` cannot take such an index.
  Indexer(const std::string& name, std::span<Index> indices, int most_choices)
      : name_(name), indices_(indices), most_choices_(most_choices) {}

  Value read(const Value& whole);
  /// Where `mask` holds.
  void write(Value& whole, const Value& part, const TracedMask& mask);

  /// False for a chain whose index is out of range. For a constant one, a SizeError is thrown.
  TracedMask in_range = true;

 private:
  struct Selection {
    Sizes sizes;               ///< of the part
    std::vector<int> offsets;  ///< where its runs of consecutive numbers begin
    int run;
  };

  [[nodiscard]] int place_on(size_t axis, const Sizes& sizes, const Number& index) const;
  [[nodiscard]] std::optional<int> offset_of_one(const Value& whole) const;
  [[nodiscard]] Selection pick(const Sizes& sizes) const;
  /// The first axis whose index is no constant.
  [[nodiscard]] std::optional<size_t> varying_axis() const;
  /// Calls `visit(where it is picked)` with that index set to each place in turn.
  template <class Visit>
  void for_each_choice(size_t axis, const Sizes& sizes, const Visit& visit);
  Value read_varying(const Value& whole, size_t axis);

  const std::string& name_;
  std::span<Index> indices_;
  int most_choices_;
};

}  // namespace myriad::detail::stan
