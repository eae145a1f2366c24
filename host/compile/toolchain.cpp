#include "host/compile/toolchain.hpp"

#include <dlfcn.h>
#include <unistd.h>

#include <cstdlib>
#include <sstream>

#include "myriad/errors.hpp"

namespace myriad::detail {
namespace {

namespace fs = std::filesystem;

std::string variable(const char* name) {
  const char* value = std::getenv(name);  // safe among threads, since nothing here sets any
  return value == nullptr ? "" : value;
}

void add_words(std::vector<std::string>& command, const std::string& text) {
  std::istringstream words(text);
  for (std::string word; words >> word;) command.push_back(word);
}

/// A setting may be a path with spaces, or a program and its arguments.
std::vector<std::string> program_from(const std::string& setting, const std::string& fallback) {
  if (setting.find('/') != std::string::npos && access(setting.c_str(), X_OK) == 0) return {fs::absolute(setting)};
  std::vector<std::string> command;
  add_words(command, setting);
  return command.empty() ? std::vector{fallback} : command;
}

std::string common_flags(Variant variant) {
  return std::string("-std=c++20 -O2 -DNDEBUG -DMYRIAD_ON_DEMAND=") + (variant.single ? "4" : "8") +
         (variant.forward_mode ? "" : " -DMYRIAD_WITHOUT_FORWARD_MODE");
}

Compiler shared_object_compiler(Variant variant, const std::string& flags) {
  std::vector<std::string> command = program_from(variable("CXX"), "c++");
  add_words(command,
            common_flags(variant) + " -w -shared -fPIC -fvisibility=hidden -x c++ " MYRIAD_FLAGS_MODEL " " + flags);
  return {command, ".so", "a model's file needs a C++20 compiler: install g++, or set CXX"};
}

}  // namespace

Compiler cpu_compiler(const std::string& target, Variant variant) {
  const std::string vectors = target == "baseline" ? "" : (target == "avx2" ? MYRIAD_FLAGS_AVX2 : MYRIAD_FLAGS_AVX512);
  return shared_object_compiler(variant, "-DMYRIAD_CHAINS_ONLY " + vectors);
}

Compiler checking_compiler() {
  // Assertions in the model stay on.
  Compiler compiler = shared_object_compiler({}, "-DMYRIAD_CHECKED -Og -UNDEBUG");
  // The model handles its own faults, so g++ must not ask for the sanitizer's library, which may not be installed.
  compiler.dialects = {{"-fsanitize=bounds-strict", "-nodefaultlibs", "-lstdc++", "-lm", "-lc", "-lgcc_s", "-lgcc"},
                       {"-fsanitize=array-bounds", "-fstrict-flex-arrays=3"},
                       {}};
  return compiler;
}

Compiler cuda_compiler(int capability, Variant variant) {
  const std::string home = variable("CUDA_HOME");
  const std::string usual = (home.empty() ? "/usr/local/cuda" : home) + "/bin/nvcc";
  std::vector<std::string> command =
      program_from(variable("CUDACXX"), access(usual.c_str(), X_OK) == 0 ? usual : "nvcc");
  add_words(command, common_flags(variant) + " --fatbin --no-compress -x cu " + MYRIAD_FLAGS_CUDA);
  const std::string ptx = "-gencode=arch=compute_75,code=compute_75";
  return {command,
          ".fatbin",
          "a model's file needs nvcc to run on a GPU: install the CUDA toolkit, set CUDACXX, or use --backend cpu",
          {{ptx, "-gencode=arch=compute_75,code=sm_" + std::to_string(capability)}, {ptx}}};
}

fs::path include_folder() {
  std::error_code ignored;
  const fs::path beside_program = fs::read_symlink("/proc/self/exe", ignored).parent_path().parent_path() / "include";
  // A Python package holds them beside its library.
  Dl_info library{};
  const bool found =
      dladdr(reinterpret_cast<const void*>(&include_folder), &library) != 0 && library.dli_fname != nullptr;
  const fs::path beside_library = found && std::string_view(library.dli_fname).ends_with(".so")
                                      ? fs::path(library.dli_fname).parent_path() / "include"
                                      : "";
  for (const fs::path& folder :
       {fs::path(variable("MYRIAD_INCLUDE")), beside_library, beside_program, fs::path(MYRIAD_SOURCE_INCLUDE),
        fs::path(MYRIAD_INSTALL_INCLUDE), fs::path("/usr/include")}) {
    if (!folder.empty() && fs::exists(folder / "myriad/model.hpp", ignored)) return fs::canonical(folder);
  }
  throw InputError("cannot find myriad/model.hpp; set MYRIAD_INCLUDE to the folder that holds it");
}

fs::path cache_folder() {
  const std::string cache = variable("XDG_CACHE_HOME");
  const std::string home = variable("HOME");
  if (cache.empty() && home.empty()) return {};
  const fs::path folder = fs::absolute(cache.empty() ? fs::path(home) / ".cache" : fs::path(cache)) / "myriad";
  std::error_code ignored;
  fs::create_directories(folder, ignored);
  return access(folder.c_str(), W_OK) == 0 ? folder : fs::path();
}

}  // namespace myriad::detail
