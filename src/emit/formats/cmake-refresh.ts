/**
 * The part of toolchain.cmake that moves a build folder on to a changed environment. Left alone, CMake would keep
 * the compiler and every path that it has found. Unlike `cmake --fresh`, this keeps the user's own settings.
 */
export const FORGET_OLD_ENVIRONMENT = `
# After the libraries have changed, forget what was found in the earlier environment.
cmake_policy(PUSH)
cmake_policy(SET CMP0054 NEW)
if(TSPKG_LAST_ROOT AND NOT TSPKG_LAST_ROOT STREQUAL TSPKG_ROOT)
  message(STATUS "tspkg: the environment has changed, so the compiler and libraries are sought again")
  set(_tspkg_old "\${TSPKG_LAST_ROOT}")
  get_cmake_property(_tspkg_names CACHE_VARIABLES)
  foreach(_tspkg_name IN LISTS _tspkg_names)
    get_property(_tspkg_type CACHE "\${_tspkg_name}" PROPERTY TYPE)
    get_property(_tspkg_value CACHE "\${_tspkg_name}" PROPERTY VALUE)
    string(REPLACE "\${_tspkg_old}" "\${TSPKG_ROOT}" _tspkg_new "\${_tspkg_value}")
    string(FIND "\${_tspkg_value}" "\${_tspkg_old}/bin/" _tspkg_program)
    if(_tspkg_name MATCHES "^(__pkg_config_checked_|pkgcfg_lib_)")
      unset("\${_tspkg_name}" CACHE)
    elseif(_tspkg_new STREQUAL _tspkg_value)
    elseif(_tspkg_type STREQUAL "STRING" OR _tspkg_program EQUAL 0)
      set_property(CACHE "\${_tspkg_name}" PROPERTY VALUE "\${_tspkg_new}")
    else()
      unset("\${_tspkg_name}" CACHE)
    endif()
  endforeach()
  foreach(_tspkg_name C CXX ASM RC)
    file(REMOVE "\${CMAKE_BINARY_DIR}/CMakeFiles/\${CMAKE_VERSION}/CMake\${_tspkg_name}Compiler.cmake")
  endforeach()
endif()
cmake_policy(POP)
set(TSPKG_LAST_ROOT "\${TSPKG_ROOT}" CACHE INTERNAL "")
`;
