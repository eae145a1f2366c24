// From the text of a Stan program to a checked tree.
#pragma once

#include <functional>
#include <memory>

#include "host/stan/syntax/tree.hpp"

namespace myriad::detail::stan {

/// The text of the file that an #include names. Throws an InputError, which says where it looked, if there is none.
using IncludeReader = std::function<std::string(const std::string& name)>;

/// Throws an InputError for the first mistake, or for the first thing that Myriad cannot run.
std::unique_ptr<const StanProgram> compile(SourceFile program, const IncludeReader& read_include);

}  // namespace myriad::detail::stan
