file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/host/cli/[^/]*$")

# All but the CUDA runtime, for which the tests have a stand-in.
add_library(myriad_host STATIC ${sources})
target_link_libraries(myriad_host PUBLIC myriad_kernels PRIVATE PNG::PNG fmt::fmt nlohmann_json::nlohmann_json
                      Eigen3::Eigen ${CMAKE_DL_LIBS})
if(MYRIAD_MPI AND MPI_CXX_FOUND)
  target_link_libraries(myriad_host PRIVATE MPI::MPI_CXX)
  set_source_files_properties(cluster/team.cpp PROPERTIES COMPILE_DEFINITIONS MYRIAD_HAS_MPI)
endif()
list(JOIN MYRIAD_FLAGS_avx2 " " avx2)
list(JOIN MYRIAD_FLAGS_avx512 " " avx512)
set_property(SOURCE compile/toolchain.cpp PROPERTY COMPILE_DEFINITIONS
             MYRIAD_FLAGS_AVX2="${avx2}" MYRIAD_FLAGS_AVX512="${avx512}"
             MYRIAD_SOURCE_INCLUDE="${PROJECT_SOURCE_DIR}/include"
             MYRIAD_INSTALL_INCLUDE="${CMAKE_INSTALL_PREFIX}/include")
target_include_directories(myriad_host SYSTEM PRIVATE ${BOOST_MATH_INCLUDE})
target_compile_options(myriad_host PRIVATE $<$<CONFIG:Release>:-O2> -ffp-contract=off)

add_library(myriad INTERFACE)
add_library(myriad::myriad ALIAS myriad)
target_link_libraries(myriad INTERFACE myriad_host $<$<BOOL:${MYRIAD_HAS_CUDA}>:CUDA::cudart_static>)
target_compile_features(myriad INTERFACE cxx_std_20)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_library(myriad_cli OBJECT ${cli_sources})
target_link_libraries(myriad_cli PRIVATE myriad_host CLI11::CLI11 fmt::fmt)
target_compile_options(myriad_cli PRIVATE $<$<CONFIG:Release>:-O1>)

add_executable(myriad_program)
target_link_libraries(myriad_program PRIVATE myriad_cli myriad)
set_target_properties(myriad_program PROPERTIES OUTPUT_NAME myriad)
