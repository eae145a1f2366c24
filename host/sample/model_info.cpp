#include <algorithm>

#include "host/base/validate.hpp"
#include "host/files/text.hpp"
#include "host/model/catalogue.hpp"
#include "host/samplers/sampler_list.hpp"

namespace myriad {

ModelInfo describe_model(const std::string& name) {
  using namespace detail;
  const BuiltIn* built_in = find_built_in(name);
  require(built_in != nullptr, "there is no built-in model " + quote(name) + "; `myriad models` lists them");
  SampleSettings settings;
  settings.model = name;
  const LoadedModel model(settings, {}, false);
  ModelInfo info{name, built_in->description, built_in->fields, {}, samplers_of(model.shape())};
  const auto add_variable = [&](const std::string& element) {
    const std::string variable = element.ends_with(']') ? element.substr(0, element.find('[')) + "[i]" : element;
    if (std::ranges::count(info.variables, variable) == 0) info.variables.push_back(variable);
  };
  for (const ParameterShape& parameter : model.shape().parameters) add_variable(parameter.name);
  for (const ReportedShape& reported : model.shape().generated) add_variable(reported.name);
  return info;
}

std::vector<ModelInfo> list_models() {
  std::vector<ModelInfo> models;
  for (const detail::BuiltIn& model : detail::built_in_models()) {
    if (*model.description != 0) models.push_back(describe_model(model.name));
  }
  return models;
}

}  // namespace myriad
