#include "host/model/registry.hpp"

namespace myriad::detail {
namespace {

std::vector<const ModelCode*>& registry() {
  static std::vector<const ModelCode*> codes;
  return codes;
}

}  // namespace

void register_model(const ModelCode* code) { registry().push_back(code); }

std::vector<const ModelCode*> registered_codes(std::string_view type_name, bool built_in) {
  std::vector<const ModelCode*> codes = registry();
  std::erase_if(codes, [&](const ModelCode* code) { return code->name != type_name || code->built_in != built_in; });
  return codes;
}

}  // namespace myriad::detail
