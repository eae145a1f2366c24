file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/host/cli/[^/]*$")

# The front end for Stan: what reads a program, its library, and the evaluator, which is optimised most.
foreach(part "reader;syntax|check;-Og" "library;library;-O1" "evaluator;values|run;-O2")
  list(POP_FRONT part name folders level)
  set(own ${sources})
  list(FILTER own INCLUDE REGEX "/host/stan/(${folders})/")
  list(REMOVE_ITEM sources ${own})
  add_library(myriad_stan_${name} OBJECT ${own})
  target_compile_options(myriad_stan_${name} PRIVATE $<$<CONFIG:Release>:${level}>)
  target_compile_definitions(myriad_stan_${name} PRIVATE MYRIAD_TRACES_ONLY)
  list(APPEND parts myriad_stan_${name})
  list(APPEND objects $<TARGET_OBJECTS:myriad_stan_${name}>)
endforeach()

# The loops over draws, states and the bytes of files. The rest only steers them, and is optimised less, which
# compiles much faster.
set(loops ${sources})
set(loop_files "draws/[a-z_]+" files/draw_spool files/records files/table files/text diagnose/npy "ising/[a-z]+_storage"
               "files/(json|r)_[a-z]+" files/totals diagnose/draw_table model/model_data
               ising/bonds "ising/ladders/[a-z]+_ladders"
               ising/enumeration ising/histogram ising/reweighting ising/physics ising/snapshot ising/transfer_matrix markov/structure "summary/[a-z_]+"
               sample/generator "tracing/[a-z_]+")
list(JOIN loop_files "|" loop_files)
list(FILTER loops INCLUDE REGEX "/host/(${loop_files})\\.cpp$")
list(REMOVE_ITEM sources ${loops})
add_library(myriad_host_loops OBJECT ${loops})
target_compile_options(myriad_host_loops PRIVATE $<$<CONFIG:Release>:-O2>)
# These wrap large header libraries that nothing else needs.
set_source_files_properties(summary/linear_algebra.cpp summary/laws.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# All but the CUDA runtime, for which the tests have a stand-in.
add_library(myriad_host STATIC $<TARGET_OBJECTS:myriad_host_loops> ${objects} ${sources})
target_compile_options(myriad_host PRIVATE $<$<CONFIG:Release>:-Og>)

foreach(target myriad_host myriad_host_loops ${parts})
  myriad_compile_as_one(${target})
  target_link_libraries(${target} PUBLIC myriad_kernels PRIVATE ${CMAKE_DL_LIBS})
  if(PNG_FOUND)
    target_link_libraries(${target} PRIVATE PNG::PNG)
    target_compile_definitions(${target} PRIVATE MYRIAD_HAS_LIBPNG)
  endif()
  if(ZLIB_FOUND)
    target_link_libraries(${target} PRIVATE ZLIB::ZLIB)
    target_compile_definitions(${target} PRIVATE MYRIAD_HAS_ZLIB)
  endif()
  foreach(headers nlohmann_json::nlohmann_json Eigen3::Eigen myriad::boost_math)
    target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:${headers}>)
  endforeach()
  if(fmt_FOUND AND SKBUILD)
    target_link_libraries(${target} PRIVATE fmt::fmt-header-only)
  elseif(fmt_FOUND)
    target_link_libraries(${target} PRIVATE fmt::fmt)
  else()
    target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:fmt::fmt>)
  endif()
  target_compile_options(${target} PRIVATE -ffp-contract=off)
endforeach()
if(MPI_CXX_FOUND)
  target_link_libraries(myriad_host PRIVATE MPI::MPI_CXX)
  target_compile_definitions(myriad_host PRIVATE MYRIAD_HAS_MPI)
endif()
foreach(kind avx2 avx512 model cuda)
  list(JOIN MYRIAD_FLAGS_${kind} " " ${kind})
endforeach()
target_compile_definitions(myriad_host PRIVATE
             MYRIAD_FLAGS_AVX2="${avx2}" MYRIAD_FLAGS_AVX512="${avx512}"
             MYRIAD_FLAGS_MODEL="${model}" MYRIAD_FLAGS_CUDA="${cuda}"
             MYRIAD_SOURCE_INCLUDE="${PROJECT_SOURCE_DIR}/include"
             MYRIAD_INSTALL_INCLUDE="${CMAKE_INSTALL_FULL_INCLUDEDIR}")

add_library(myriad INTERFACE)
add_library(myriad::myriad ALIAS myriad)
target_link_libraries(myriad INTERFACE myriad_host)
if(MYRIAD_HAS_CUDA)
  target_link_libraries(myriad INTERFACE CUDA::cudart_static)
endif()
target_compile_features(myriad INTERFACE cxx_std_20)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_library(myriad_cli OBJECT ${cli_sources})
myriad_compile_as_one(myriad_cli)
target_link_libraries(myriad_cli PRIVATE myriad_host CLI11::CLI11 $<IF:$<AND:$<BOOL:${fmt_FOUND}>,$<BOOL:${SKBUILD}>>,fmt::fmt-header-only,fmt::fmt>)
target_compile_options(myriad_cli PRIVATE $<$<CONFIG:Release>:-O0>)

add_executable(myriad_program)
target_link_libraries(myriad_program PRIVATE myriad_cli myriad)
set_target_properties(myriad_program PROPERTIES OUTPUT_NAME myriad)
if(NOT PROJECT_IS_TOP_LEVEL)
  set_target_properties(myriad_cli myriad_program PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
