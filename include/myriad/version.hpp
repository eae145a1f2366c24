#pragma once

namespace myriad {

inline constexpr const char* kVersion = "0.1.0";

}  // namespace myriad
