#pragma once

#include <optional>
#include <string>
#include <vector>

#include "myriad/model/arrays.hpp"

namespace myriad {

/// What a model's `read` draws on. A field that is missing and has no fallback, or that has the wrong shape or range,
/// ends the run with a message that names it. Every value is finite.
class Data {
 public:
  using Size = std::optional<int>;
  using Fallback = std::optional<double>;

  Data() = default;
  Data(const Data&) = delete;
  Data& operator=(const Data&) = delete;
  virtual ~Data() = default;

  [[nodiscard]] virtual bool has(const std::string& name) const = 0;

  double real(const std::string& name, Fallback fallback = {}) { return scalar(name, Kind::kReal, fallback); }
  double positive(const std::string& name, Fallback fallback = {}) { return scalar(name, Kind::kPositive, fallback); }
  /// A whole number from 0 to 2^31 - 1.
  int count(const std::string& name, Fallback fallback = {}) {
    return static_cast<int>(scalar(name, Kind::kCount, fallback));
  }

  /// With a fallback, one number stands for all `size` of them.
  Vector vector(const std::string& name, Size size = {}, Fallback fallback = {}) {
    return list(name, Kind::kReal, size, fallback);
  }
  Vector positives(const std::string& name, Size size = {}, Fallback fallback = {}) {
    return list(name, Kind::kPositive, size, fallback);
  }
  Vector counts(const std::string& name, Size size = {}, Fallback fallback = {}) {
    return list(name, Kind::kCount, size, fallback);
  }
  /// Whole numbers from 1 to `limit`, which arrive counted from 0.
  virtual Indices indices(const std::string& name, Size size, int limit) = 0;
  /// A vector is taken as one column.
  virtual Matrix matrix(const std::string& name, Size rows = {}, Size columns = {}) = 0;

  /// Gives a vector or matrix a value, row by row, in case the user has not.
  virtual void fallback(const std::string& name, std::vector<double> values, int columns = 0) = 0;
  /// Holds values that the model works out once.
  virtual Vector keep(std::vector<double> values) = 0;

  /// Ends the run unless `holds`, with a message such as: rho must be `expected`, not 2.
  virtual void require(bool holds, const std::string& name, const std::string& expected) = 0;
  /// The same for one element, counted from 0.
  virtual void require(bool holds, const std::string& name, int index, const std::string& expected) = 0;
  /// A remark for the result.
  virtual void note(const std::string& code, const std::string& message) = 0;

 protected:
  enum class Kind : uint8_t { kReal, kPositive, kCount };

  virtual double scalar(const std::string& name, Kind kind, Fallback fallback) = 0;
  virtual Vector list(const std::string& name, Kind kind, Size size, Fallback fallback) = 0;
};

}  // namespace myriad
