// One field of a JSON file, put together from the parser's events.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "host/files/json_fields.hpp"

namespace myriad::detail {

/// Takes a number, a tuple, or an array of either. The first element on each axis sets the shape, which the others must
/// keep. After a fault, events change nothing.
class JsonValueBuilder {
 public:
  /// `name` is for messages.
  explicit JsonValueBuilder(std::string name) : name_(std::move(name)) {}
  JsonValueBuilder(const JsonValueBuilder&) = delete;
  JsonValueBuilder& operator=(const JsonValueBuilder&) = delete;

  void open_list();
  void close_list();
  void open_tuple();
  void enter_slot(const std::string& key);
  void close_tuple();
  void add(double value);
  void refuse(const std::string& found);

  /// One field under `key`, or for tuples, one for each leaf: key.1, key.2.1. Any fault is that of `key` itself.
  JsonObject finish(const std::string& key);

 private:
  static constexpr int64_t kUnknown = -1;

  /// The whole value, or one slot of all the tuples in an array.
  struct Part {
    std::string key;
    std::vector<double> values;
    std::vector<int64_t> shape;
    std::vector<int64_t> place;  ///< of the next element, from 1
    int64_t rank = kUnknown;
    std::map<std::string, std::unique_ptr<Part>> slots;
    int64_t tuples = 0;  ///< that have closed
    int64_t visits = 0;  ///< of a slot: how many tuples have had it
  };

  bool begin_element(bool tuple);
  void end_element();
  static void collect(Part& part, const std::string& key, std::vector<int64_t> shape, JsonObject& fields);

  std::string name_, fault_;
  Part whole_;
  std::vector<Part*> path_{&whole_};
};

}  // namespace myriad::detail
