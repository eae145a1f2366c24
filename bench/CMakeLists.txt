# The yardsticks are bare x86 loops for this machine, and are built only when a benchmark asks for them.
foreach(name ising metropolis)
  add_executable(yardstick_${name} EXCLUDE_FROM_ALL yardsticks/${name}.cpp)
  target_compile_options(yardstick_${name} PRIVATE -w -O3 -march=native -mprefer-vector-width=512 -ffast-math)
  set_target_properties(yardstick_${name} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
endforeach()
