# What Myriad's own build shares with projects that use it.

include(${CMAKE_CURRENT_LIST_DIR}/gpu_architectures.cmake)

set(MYRIAD_INSTRUCTION_SETS baseline CACHE INTERNAL "")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(MYRIAD_INSTRUCTION_SETS baseline avx2 avx512 CACHE INTERNAL "")
endif()
set(MYRIAD_FLAGS_avx2 -mavx2 -mfma CACHE INTERNAL "")
set(MYRIAD_FLAGS_avx512 ${MYRIAD_FLAGS_avx2} -mavx512f -mavx512dq -mavx512vl -mavx512bw -mprefer-vector-width=512
    CACHE INTERNAL "")
# The vectors are explicit, and g++ 12 crashes on some models when it looks for more in straight-line code.
set(MYRIAD_FLAGS_model -fopenmp-simd -fno-math-errno -fno-tree-slp-vectorize CACHE INTERNAL "")
# Left to itself, nvcc only warns of a function that lacks MYRIAD_FN, and drops the call.
set(MYRIAD_FLAGS_cuda --expt-relaxed-constexpr -Werror=cross-execution-space-call CACHE INTERNAL "")

# Compiles the models of some headers into `target`, for each instruction set and, if the calling project has enabled
# CUDA, for the GPU. `SampleSettings::model` then takes a model's type name.
function(myriad_add_model target)
  set(text "")
  foreach(header IN LISTS ARGN)
    get_filename_component(header ${header} ABSOLUTE)
    string(APPEND text "#include \"${header}\"\n")
  endforeach()
  string(MD5 digest "${text}")
  string(SUBSTRING ${digest} 0 8 digest)
  set(stem ${CMAKE_CURRENT_BINARY_DIR}/${target}_models_${digest})
  set(sources "")
  foreach(set IN LISTS MYRIAD_INSTRUCTION_SETS)
    list(APPEND sources ${stem}_${set}.cpp)
    set(options -O2 -Wno-psabi -DMYRIAD_CHAINS_ONLY ${MYRIAD_FLAGS_model} ${MYRIAD_FLAGS_${set}} ${MYRIAD_VECTOR_SANITIZING})
    set_source_files_properties(${stem}_${set}.cpp TARGET_DIRECTORY ${target} PROPERTIES COMPILE_OPTIONS "${options}")
  endforeach()
  # The copy that is tried before a run. A trap needs no sanitizer's library.
  list(APPEND sources ${stem}_checked.cpp)
  set(options -O1 -Wno-psabi -DMYRIAD_CHECKED ${MYRIAD_FLAGS_model} -fsanitize-undefined-trap-on-error
              -fsanitize=$<IF:$<CXX_COMPILER_ID:GNU>,bounds-strict,array-bounds>)
  set_source_files_properties(${stem}_checked.cpp TARGET_DIRECTORY ${target} PROPERTIES COMPILE_OPTIONS "${options}")
  if(CMAKE_CUDA_COMPILER_LOADED)
    list(APPEND sources ${stem}.cu)
    set_source_files_properties(${stem}.cu TARGET_DIRECTORY ${target} PROPERTIES COMPILE_OPTIONS "${MYRIAD_FLAGS_cuda}")
    # CUDA 12 defaults to an architecture that lacks __grid_constant__, and `all` takes in such ones too.
    get_target_property(architectures ${target} CUDA_ARCHITECTURES)
    list(FILTER architectures INCLUDE REGEX "^(7[5-9]|[89][0-9]|[1-9][0-9][0-9])[a-z]?(-real|-virtual)?$")
    if(NOT architectures)
      myriad_gpu_architectures(${CMAKE_CUDA_COMPILER} architectures unused)
    endif()
    set_target_properties(${target} PROPERTIES CUDA_ARCHITECTURES "${architectures}")
  endif()
  foreach(source IN LISTS sources)
    file(CONFIGURE OUTPUT ${source} CONTENT "@text@" @ONLY)
  endforeach()
  set_source_files_properties(${sources} TARGET_DIRECTORY ${target} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                                                                               SKIP_PRECOMPILE_HEADERS ON)
  target_sources(${target} PRIVATE ${sources})
endfunction()
