import { ADDED } from '../addition.ts';

/** The part of toolchain.cmake that sets right the variables that CMake reads and hands to the programs it starts. */
export const FIT_VARIABLES = `
# The build type says how to optimise, and not the -O2 that the environment has put in these.
foreach(_tspkg_name CFLAGS CXXFLAGS)
  set(_tspkg_added "$ENV{${ADDED}\${_tspkg_name}}")
  set(_tspkg_value " $ENV{\${_tspkg_name}} ")
  string(FIND "\${_tspkg_value}" " \${_tspkg_added} " _tspkg_at)
  if(_tspkg_added MATCHES "^-O2( |$)" AND _tspkg_at GREATER -1)
    string(SUBSTRING "\${_tspkg_value}" 0 \${_tspkg_at} _tspkg_before)
    math(EXPR _tspkg_at "\${_tspkg_at} + 4")
    string(SUBSTRING "\${_tspkg_value}" \${_tspkg_at} -1 _tspkg_value)
    string(STRIP "\${_tspkg_before}\${_tspkg_value}" _tspkg_value)
    string(REGEX REPLACE "^-O2 ?" "" _tspkg_added "\${_tspkg_added}")
    set(ENV{\${_tspkg_name}} "\${_tspkg_value}")
    set(ENV{${ADDED}\${_tspkg_name}} "\${_tspkg_added}")
  endif()
endforeach()

# A PKG_CONFIG_PATH from outside the environment is the host's.
if(NOT "$ENV{TSPKG_ROOT}" STREQUAL TSPKG_ROOT AND NOT "$ENV{PKG_CONFIG_LIBDIR}" STREQUAL "\${TSPKG_ROOT}/lib/pkgconfig")
  unset(ENV{PKG_CONFIG_PATH})
  set(ENV{PKG_CONFIG_LIBDIR} "\${TSPKG_ROOT}/lib/pkgconfig")
endif()

# For a CMake that execute_process() starts.
if(NOT DEFINED ENV{CMAKE_TOOLCHAIN_FILE})
  set(ENV{CMAKE_TOOLCHAIN_FILE} "\${CMAKE_CURRENT_LIST_FILE}")
endif()
`;
