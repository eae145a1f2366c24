#include "host/generate/fit_file.hpp"

#include "host/base/validate.hpp"
#include "host/files/file.hpp"
#include "host/files/json.hpp"
#include "host/files/text.hpp"

namespace myriad::detail {

EarlierFit read_fit_file(const std::string& path) {
  const std::string fault = path + " is not what `json` prints for a run of sample";
  // All that is wanted lies near the top, and figures may be many.
  const auto is_wanted = [](int depth, Json::parse_event_t event, const Json& parsed) {
    return depth < 4 && !(depth == 1 && event == Json::parse_event_t::key && parsed == "results");
  };
  const Json result = Json::parse(decode_text(read_bytes(path), path), is_wanted, false);
  try {
    require(result.at("command") == "sample", fault);
    EarlierFit fit{{}, result.at("settings").at("seed").get<uint64_t>()};
    const Json codings = result.value("codings", Json::object());
    for (const auto& [field, labels] : codings.items())
      fit.codings.push_back({field, labels.get<std::vector<std::string>>(), ""});
    return fit;
  } catch (const Json::exception&) {
    throw InputError(fault);
  }
}

}  // namespace myriad::detail
