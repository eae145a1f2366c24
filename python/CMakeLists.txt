find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
find_package(nanobind CONFIG REQUIRED)

# The build's own copy of the package can be imported from build/package.
set(package ${PROJECT_BINARY_DIR}/package/myriad)
nanobind_add_module(_core NB_SUPPRESS_WARNINGS binding.cpp)
target_link_libraries(_core PRIVATE myriad)
# Other modules, such as PyTorch's, hold their own CUDA runtime and fmt.
target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})

file(GLOB modules CONFIGURE_DEPENDS myriad/*.py myriad/*.pyi myriad/py.typed)
add_custom_command(OUTPUT ${package}/__init__.pyi DEPENDS _core ${modules} write_stub.py
                   COMMAND ${CMAKE_COMMAND} -E copy ${modules} ${package}
                   COMMAND ${Python_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/write_stub.py ${package})
add_custom_target(myriad_package ALL DEPENDS ${package}/__init__.pyi)

if(SKBUILD)
  install(TARGETS _core LIBRARY DESTINATION myriad)
  install(TARGETS myriad_program DESTINATION myriad/bin)
  install(FILES ${package}/__init__.pyi DESTINATION myriad)
  install(DIRECTORY ../include/myriad DESTINATION myriad/include)
endif()
