#pragma once

namespace myriad {

inline constexpr const char* kVersion = "0.2.0";

}  // namespace myriad
