foreach(name ising_energy ising_exercise)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE myriad::myriad)
endforeach()
