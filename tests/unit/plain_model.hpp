// A model's header with its data, outside any run.
#pragma once

#include "host/model/catalogue.hpp"
#include "host/model/model_data.hpp"
#include "myriad/model.hpp"

// The headers are wanted for their types alone.
#undef MYRIAD_MODEL
#define MYRIAD_MODEL(Type)

namespace myriad::testing {

template <class Model>
struct PlainModel {
  explicit PlainModel(const std::string& json) : data(detail::parse_fields(json, "test.json"), "") {
    detail::read_model<Model>(&model, data);
    detail::describe_model<Model>(&model, shape);
  }

  detail::ModelData data;
  Model model{};
  detail::ModelShape shape;
};

inline std::string example_of(const char* name) { return detail::find_built_in(name)->example; }

}  // namespace myriad::testing
