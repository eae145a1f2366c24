# With clang, myriad-fuzzer holds the readers alone, under the sanitizers.
if(NOT CMAKE_CXX_COMPILER_ID MATCHES Clang)
  return()
endif()
set(sources files/decimal_marks files/file files/file_claims files/json_fields files/json_value files/packed files/r_dump
            files/r_tokens files/r_values files/records files/table files/text files/totals files/zip_directory
            base/cancellation base/validate diagnose/coda_files diagnose/draw_table
            diagnose/npy diagnose/read_draws diagnose/sampler_records diagnose/stan_header markov/state_table
            markov/labels markov/panel markov/read_matrix ising/bond_file ising/bonds ising/physics model/fields model/registry)
list(TRANSFORM sources REPLACE ".+" "${PROJECT_SOURCE_DIR}/host/\\0.cpp")
file(GLOB stan_reader ${PROJECT_SOURCE_DIR}/host/stan/syntax/*.cpp ${PROJECT_SOURCE_DIR}/host/stan/check/*.cpp)
add_library(myriad_readers OBJECT EXCLUDE_FROM_ALL ${sources} ${stan_reader})
target_link_libraries(myriad_readers PUBLIC myriad_kernels fmt::fmt nlohmann_json::nlohmann_json)
if(ZLIB_FOUND)
  target_link_libraries(myriad_readers PUBLIC ZLIB::ZLIB)
  target_compile_definitions(myriad_readers PRIVATE MYRIAD_HAS_ZLIB)
endif()
target_compile_options(myriad_readers PUBLIC -O1 -g1 -fsanitize=address,undefined,fuzzer -fno-sanitize-recover=all
                                             -D_GLIBCXX_ASSERTIONS)
target_link_options(myriad_readers PUBLIC -fsanitize=address,undefined,fuzzer)

add_executable(myriad-fuzzer EXCLUDE_FROM_ALL fuzz_reader.cpp)
target_link_libraries(myriad-fuzzer PRIVATE myriad_readers myriad)  # the checker needs the table of the library
