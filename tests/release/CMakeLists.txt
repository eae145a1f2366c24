add_executable(every_header every_header.cpp)
target_link_libraries(every_header PRIVATE myriad::myriad)
target_compile_options(every_header PRIVATE -O1)
myriad_add_model(every_header released_model.hpp)
