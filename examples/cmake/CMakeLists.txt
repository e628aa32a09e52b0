cmake_minimum_required(VERSION 3.21)
project(pixel C)
enable_testing()

# Three ways to find one library. A real project needs only one.
find_package(PNG MODULE REQUIRED)
add_executable(by-module ../pixel.c)
target_link_libraries(by-module PNG::PNG)

find_package(PNG CONFIG REQUIRED)
add_executable(by-config ../pixel.c)
target_link_libraries(by-config PNG::png_static)

find_package(PkgConfig REQUIRED)
pkg_check_modules(LIBPNG REQUIRED IMPORTED_TARGET libpng)
add_executable(by-pkg-config ../pixel.c)
target_link_libraries(by-pkg-config PkgConfig::LIBPNG)

foreach(program by-module by-config by-pkg-config)
  add_test(NAME ${program} COMMAND ${program})
  set_tests_properties(${program} PROPERTIES PASS_REGULAR_EXPRESSION "#ff8000")
endforeach()
