file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(myriad_emulator OBJECT ${sources})
myriad_compile_as_one(myriad_emulator)
target_include_directories(myriad_emulator PUBLIC ${PROJECT_SOURCE_DIR})
target_include_directories(myriad_emulator SYSTEM PUBLIC ${CUDAToolkit_INCLUDE_DIRS})
# It is never installed, so it may use this machine's vectors.
target_compile_options(myriad_emulator PRIVATE $<$<CONFIG:Release>:-O2> -march=native -frounding-math -ffp-contract=off
                                               -fno-math-errno)

add_executable(myriad-emulated)
target_link_libraries(myriad-emulated PRIVATE myriad_cli myriad_host myriad_emulator)

file(GLOB own_tests CONFIGURE_DEPENDS tests/*.cpp tests/*.cu)
add_executable(myriad-emulated-tests ${own_tests})
myriad_compile_as_one(myriad-emulated-tests)
target_link_libraries(myriad-emulated-tests PRIVATE myriad_backend_suite myriad_test_settings
                                                    myriad_emulator GTest::gmock_main)
gtest_discover_tests(myriad-emulated-tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES TEST_SUFFIX .emulated
                     TEST_FILTER -*/cpu)
