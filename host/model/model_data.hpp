// The Data that a model reads: it checks each field, and owns what the model's views point at.
#pragma once

#include <cstddef>
#include <deque>
#include <set>
#include <span>

#include "host/model/labels.hpp"
#include "myriad/model/data.hpp"

namespace myriad::detail {

/// As "3 rows of 2".
std::string describe_shape(const std::vector<int64_t>& shape);
/// Axes of length 1 change no order, and so may be left out or added.
bool has_shape(std::vector<int64_t> given, std::vector<int64_t> wanted);

class ModelData final : public Data {
 public:
  /// `source` says where a missing field was looked for, if not in the file itself; it may be empty.
  /// With a `block`, the model's arrays go there.
  ModelData(DataFile file, std::string source, std::span<std::byte> block = {})
      : fields_(std::move(file.fields)),
        source_(source.empty() ? std::move(file.name) : std::move(source)),
        notes_(std::move(file.notes)),
        block_(block) {}

  [[nodiscard]] bool has(const std::string& name) const override;
  Indices indices(const std::string& name, Size size, int limit) override;
  Matrix matrix(const std::string& name, Size rows, Size columns) override;
  void fallback(const std::string& name, std::vector<double> values, int columns) override;
  Vector keep(std::vector<double> values) override;
  void require(bool holds, const std::string& name, const std::string& expected) override;
  void require(bool holds, const std::string& name, int index, const std::string& expected) override;
  void note(const std::string& code, const std::string& message) override { notes_.push_back({code, "", message}); }

  // For a Stan program, as stan::DataFields describes them. It holds the values to their declarations itself.
  std::span<const double> with_shape(const std::string& name, const std::vector<int64_t>& sizes);
  [[nodiscard]] std::string origin(const std::string& name, std::optional<int> index) const;
  void require_no_field(const std::string& name) const;
  void infer_size(const std::string& size, const std::string& name, int axis, int rank);
  /// Numbers the labels of these fields, for which `index` has no `fields` yet, and infers its size if that is missing.
  void take_indices(const std::vector<std::string>& names, IndexFields index);
  /// The model will read this name, so a column that has it stands for no other.
  void reserve(const std::string& name) { reserved_.insert(name); }

  /// Before the model reads: labels are to have the numbers that an earlier fit gave them.
  void inherit(std::vector<Coding> codings) { inherited_ = std::move(codings); }

  /// After the model has read: throws for a field set by name that it passed over, and notes such fields of a file.
  void account_for_unread();

  /// A copy of what the model read, with its defaults.
  [[nodiscard]] DataMap used() const;
  [[nodiscard]] const std::vector<Coding>& codings() const { return codings_; }
  /// The labels that go with `used`.
  [[nodiscard]] Categories categories() const;
  [[nodiscard]] const std::vector<Warning>& notes() const { return notes_; }
  /// What the model's arrays take, if laid out in one block.
  [[nodiscard]] size_t bytes() const { return bytes_; }

 private:
  double scalar(const std::string& name, Kind kind, Fallback fallback) override;
  Vector list(const std::string& name, Kind kind, Size size, Fallback fallback) override;
  Tensor array_of(const std::string& name, const std::vector<Size>& sizes) override;

  /// What the model took under one name. Of a column with one value, that may be only the first row.
  struct Taken {
    const Field* field;
    std::span<const double> values;
  };

  /// One of `codings_` that a header asked for.
  struct OwnIndex {
    int limit;
    size_t coding;
    bool sorted;
  };

  enum class Case : uint8_t { kExact, kAny };

  [[nodiscard]] const Field* find(const std::string& name, Case match = Case::kAny) const;
  [[nodiscard]] std::vector<const Field*> numbered_columns(const std::string& name, Case match) const;
  [[nodiscard]] Field* unread_field(const std::string& name);
  void number_own_labels(const std::string& name, int limit);
  [[nodiscard]] bool has_size(const std::string& size) const;
  void take_size(const std::string& size, double value, const std::string& reason);
  void join_numbered_columns(const std::string& name);
  /// Gives a column its values again, if a matrix has taken them.
  void restore(const Field* column);
  [[nodiscard]] bool is_size_of_a_field(const Field& field) const;
  /// Why the user probably meant the model to read this unread field; empty if nothing says so.
  [[nodiscard]] std::string likely_slip(const std::string& name) const;
  /// Where the model finds values that this object holds: in the block if there is one, and else where they are.
  template <class T>
  DataArray<T> lay_out(std::span<const T> values);
  /// With `one_will_do`, a column with one value gives that alone.
  std::span<const double> fetch(const std::string& name, const std::string& expected, bool one_will_do = false);
  [[nodiscard]] std::vector<int64_t> shape(const std::string& name) const;
  [[nodiscard]] std::string place(const std::string& name, std::optional<int> index) const;
  /// `indexed`: an error names the element.
  void require_kind(const std::string& name, Kind kind, bool indexed) const;
  void require_shape(bool holds, const std::string& name, const std::string& expected) const;

  Fields fields_;
  std::string source_;
  std::map<std::string, Taken> used_;
  std::set<const Field*> read_;
  mutable std::set<std::string> lacked_;  ///< asked for, and not given
  std::set<std::string> lists_;           ///< read as vectors, even if they hold one number
  std::set<std::string> joined_;          ///< matrices that were made of numbered columns
  /// Columns whose values are only in such a matrix, with its name and their place in it.
  std::map<const Field*, std::pair<std::string, size_t>> moved_;
  std::set<std::string> reserved_;
  std::vector<Coding> codings_;
  std::optional<std::vector<Coding>> inherited_;  ///< set for new data
  std::vector<OwnIndex> own_indices_;
  std::vector<Warning> notes_;
  std::deque<std::vector<double>> reals_;
  std::deque<std::vector<int>> integers_;
  std::span<std::byte> block_;
  size_t bytes_ = 0;
};

}  // namespace myriad::detail
