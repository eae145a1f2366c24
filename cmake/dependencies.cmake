# Libraries come from the system. A header library that is missing there is fetched at a pinned release.
include(FetchContent)

# For a library that has no CMake package.
function(myriad_find_headers name header)
  if(NOT CMAKE_DISABLE_FIND_PACKAGE_${name})
    find_path(${name}_INCLUDE_DIR ${header})
  endif()
  if(${name}_INCLUDE_DIR)
    add_library(myriad::${name} INTERFACE IMPORTED)
    set_target_properties(myriad::${name} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES ${${name}_INCLUDE_DIR})
  endif()
endfunction()

function(myriad_fetch_headers name target url tag folder)
  if(TARGET ${target})
    return()
  endif()
  message(STATUS "${name} is not installed: fetching ${tag}")
  # Naming a folder that is not there keeps the library's own build out of ours.
  FetchContent_Declare(${name} GIT_REPOSITORY ${url} GIT_TAG ${tag} GIT_SHALLOW ON GIT_SUBMODULES "" SOURCE_SUBDIR none)
  FetchContent_MakeAvailable(${name})
  add_library(${target} INTERFACE IMPORTED)
  set_target_properties(${target} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES ${${name}_SOURCE_DIR}/${folder}
                                             INTERFACE_COMPILE_DEFINITIONS "${ARGN}")
endfunction()

find_package(Threads REQUIRED)
find_package(PNG QUIET)
find_package(ZLIB QUIET)
if(MYRIAD_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
endif()

find_package(fmt 9 QUIET)
find_package(nlohmann_json 3.11 QUIET)
find_package(CLI11 2 QUIET)
find_package(Eigen3 QUIET NO_MODULE)
myriad_find_headers(boost_math boost/math/distributions/normal.hpp)

myriad_fetch_headers(fmt fmt::fmt https://github.com/fmtlib/fmt 9.1.0 include FMT_HEADER_ONLY)
myriad_fetch_headers(json nlohmann_json::nlohmann_json https://github.com/nlohmann/json v3.11.2 include)
myriad_fetch_headers(cli11 CLI11::CLI11 https://github.com/CLIUtils/CLI11 v2.1.2 include)
myriad_fetch_headers(eigen Eigen3::Eigen https://gitlab.com/libeigen/eigen 3.4.0 .)
myriad_fetch_headers(boost_math myriad::boost_math https://github.com/boostorg/math boost-1.81.0 include BOOST_MATH_STANDALONE)
