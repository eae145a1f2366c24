#pragma once

#include <span>
#include <utility>
#include <vector>

#include "kernels/backend.hpp"

namespace myriad::detail {

/// An array in a back end's memory, zeroed at first. `data()` is for kernels; the host must not read through it.
template <class T>
class Buffer {
 public:
  Buffer() = default;

  Buffer(Backend& backend, int64_t size)
      : backend_(&backend), size_(size), data_(size == 0 ? nullptr : static_cast<T*>(backend.allocate(bytes()))) {}

  Buffer(Backend& backend, const std::vector<T>& values) : Buffer(backend, static_cast<int64_t>(values.size())) {
    upload(values);
  }

  Buffer(Buffer&& other) noexcept { swap(other); }

  Buffer& operator=(Buffer&& other) noexcept {
    swap(other);
    return *this;
  }

  ~Buffer() {
    if (data_ != nullptr) backend_->release(static_cast<void*>(data_), bytes());
  }

  [[nodiscard]] T* data() const { return data_; }
  [[nodiscard]] int64_t size() const { return size_; }
  [[nodiscard]] size_t bytes() const { return static_cast<size_t>(size_) * sizeof(T); }

  void upload(std::span<const T> values, int64_t first = 0) {
    if (!values.empty())
      backend_->upload(static_cast<void*>(data_ + first), static_cast<const void*>(values.data()), values.size_bytes());
  }

  [[nodiscard]] std::vector<T> download(int64_t first, int64_t count) const {
    std::vector<T> values(count);
    if (count > 0) backend_->download(values.data(), data_ + first, values.size() * sizeof(T));
    return values;
  }

  [[nodiscard]] std::vector<T> download() const { return download(0, size_); }

 private:
  void swap(Buffer& other) noexcept {
    std::swap(backend_, other.backend_);
    std::swap(size_, other.size_);
    std::swap(data_, other.data_);
  }

  Backend* backend_ = nullptr;
  int64_t size_ = 0;
  T* data_ = nullptr;
};

}  // namespace myriad::detail
