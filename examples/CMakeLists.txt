foreach(name ising_energy ising_exercise critical_point massive_rhat proposal_tuning pumps
                     gibbs_variants volatility own_kernel)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE myriad::myriad)
endforeach()
myriad_add_model(massive_rhat bimodal.hpp)
target_compile_definitions(massive_rhat PRIVATE EXAMPLE_MODELS="${CMAKE_CURRENT_SOURCE_DIR}/models")
myriad_add_model(own_kernel own_kernel.hpp)
