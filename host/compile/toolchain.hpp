// The compilers and headers that a model's file needs at run time.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace myriad::detail {

struct Compiler {
  std::vector<std::string> command;  ///< but for the files
  const char* extension;             ///< of what it makes
  const char* if_missing;
};

/// For a shared object; `target` is an instruction set.
Compiler cpu_compiler(const std::string& target, bool single);
/// For PTX.
Compiler cuda_compiler(bool single);

/// The folder that holds myriad/model.hpp.
std::filesystem::path include_folder();
/// Made if need be; empty if there can be none.
std::filesystem::path cache_folder();

}  // namespace myriad::detail
