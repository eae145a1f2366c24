// Named values in a checkpoint. One list of members serves both saving and loading.
#pragma once

#include <bit>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

#include "myriad/errors.hpp"

namespace myriad::detail {

/// Keys are paths such as "entries/0/variables/1/mean". Stored files depend on them: add, never rename.
using Record = std::map<std::string, std::vector<uint8_t>>;

/// For a struct of numbers that comes in long vectors. Its members can then never change.
template <class T>
inline constexpr bool kStoredAsBytes = false;

/// A key that the record lacks leaves its member as it is, so that later releases may add some.
class Archive {
 public:
  enum class Direction : uint8_t { kSave, kLoad };

  Archive(Record& record, Direction direction, std::string prefix = "")
      : record_(record), direction_(direction), prefix_(std::move(prefix)) {}

  [[nodiscard]] bool loading() const { return direction_ == Direction::kLoad; }
  [[nodiscard]] Archive within(const std::string& key) const { return {record_, direction_, prefix_ + key + "/"}; }

  /// Numbers, enumerations, strings, and optionals, vectors and maps of them. Any other type needs a function
  /// `serialize(const Archive&, T&)`.
  template <class T>
  void operator()(const std::string& key, T& value) const {
    if constexpr (kPlain<T>) {
      std::vector<std::conditional_t<std::is_same_v<T, bool>, uint8_t, T>> one{value};
      (*this)(key, one);
      if (one.size() != 1) damaged(key);
      value = static_cast<T>(one[0]);
    } else if constexpr (requires {
                           value.data();
                           requires kPlain<typename T::value_type>;
                         }) {
      transfer_bytes(key, value);
    } else if constexpr (requires { value.has_value(); }) {
      std::vector<typename T::value_type> items;
      if (value) items.push_back(*value);
      (*this)(key, items);
      value = items.empty() ? T{} : T{items[0]};
    } else if constexpr (requires { typename T::mapped_type; }) {
      std::vector<std::pair<std::string, typename T::mapped_type>> items(value.begin(), value.end());
      (*this)(key, items);
      value = {items.begin(), items.end()};
    } else if constexpr (requires { value.second; }) {
      within(key)("name", value.first);
      within(key)("value", value.second);
    } else if constexpr (requires { value.resize(0); }) {
      uint64_t size = value.size();
      within(key)("size", size);
      if (loading() && size > record_.size() + value.size()) damaged(key);
      value.resize(size);
      for (size_t i = 0; i < size; ++i) within(key)(std::to_string(i), value[i]);
    } else {
      serialize(within(key), value);
    }
  }

 private:
  template <class T>
  static constexpr bool kPlain = std::is_arithmetic_v<T> || std::is_enum_v<T> || kStoredAsBytes<T>;

  [[noreturn]] void damaged(const std::string& key) const {
    throw InputError("the checkpoint's field " + prefix_ + key + " has the wrong size");
  }

  template <class Sequence>
  void transfer_bytes(const std::string& key, Sequence& values) const {
    constexpr size_t kSize = sizeof(typename Sequence::value_type);
    if (!loading()) {
      const auto* bytes = reinterpret_cast<const uint8_t*>(values.data());
      record_[prefix_ + key].assign(bytes, bytes + values.size() * kSize);
    } else if (const auto found = record_.find(prefix_ + key); found != record_.end()) {
      if (found->second.size() % kSize != 0) damaged(key);
      values.resize(found->second.size() / kSize);
      std::copy(found->second.begin(), found->second.end(), reinterpret_cast<uint8_t*>(values.data()));
    }
  }

  Record& record_;
  Direction direction_;
  std::string prefix_;
};

/// Little-endian: for each key, its length and bytes, then its value's.
std::vector<uint8_t> encode(const Record& record);
Record decode(const std::vector<uint8_t>& bytes);

}  // namespace myriad::detail

/// In a `serialize(const Archive& archive, T& value)`: one member, under its own name.
#define MYRIAD_SERIALIZE(member) archive(#member, value.member)
