import { shellQuote } from '../../base/text/shell.ts';
import { ADDED } from '../addition.ts';
import { type Environment, onWindows } from '../environment.ts';
import { cmakeText } from './cmake-text.ts';

export const CMAKE_ENTER = 'etc/cmake/enter.sh';

export function cmakeEnter({ root }: Environment): string {
  return `[ "\${TSPKG_ROOT-}" = ${shellQuote(root)} ] || . ${shellQuote(`${root}/env.sh`)}\n`;
}

/** The part of toolchain.cmake that steps aside for a build of the host's tools, which inherits it by a variable. */
export const LEAVE_HOST_BUILD = `
# A build that is given the host's compiler, as in -DCMAKE_C_COMPILER=$CC_FOR_BUILD, is for the host.
set(_tspkg_compilers "\${CMAKE_C_COMPILER};\${CMAKE_CXX_COMPILER}")
if(_tspkg_compilers MATCHES "^;$")
  set(_tspkg_compilers "$ENV{CC}")
endif()
if(_tspkg_compilers MATCHES "-for-build(;|$)")
  set(ENV{CC} "\${TSPKG_ROOT}/bin/cc-for-build")
  set(ENV{CXX} "\${TSPKG_ROOT}/bin/c++-for-build")
  set(ENV{PKG_CONFIG} "\${TSPKG_ROOT}/bin/pkg-config-for-build")
  foreach(_tspkg_name CFLAGS CXXFLAGS LDFLAGS)
    string(REPLACE "$ENV{${ADDED}\${_tspkg_name}}" "" _tspkg_value "$ENV{\${_tspkg_name}}")
    set(ENV{\${_tspkg_name}} "\${_tspkg_value}")
  endforeach()
  return()
endif()
`;

const STEPS = ['patch', 'configure', 'build', 'install', 'test'];

/**
 * The part that has ExternalProject's steps run in the environment. They start when CMake has ended, and are told
 * nothing of its toolchain, so they would build for the host. One that names another compiler is left alone. Ninja's
 * generator takes a launcher only for a whole folder's commands, so the launcher picks the steps by their outputs.
 */
export function enterExternalProjects(environment: Environment): string {
  if (onWindows(environment)) return '';
  const enter = `. ${shellQuote(`${environment.root}/${CMAKE_ENTER}`)}`;
  return `
# The steps of an ExternalProject run in the environment.
function(_tspkg_enter_steps folder)
  get_property(targets DIRECTORY "\${folder}" PROPERTY BUILDSYSTEM_TARGETS)
  set(outputs "")
  foreach(target IN LISTS targets)
    get_property(type TARGET \${target} PROPERTY TYPE)
    if(type STREQUAL "UTILITY")
      foreach(name STAMP_DIR CMAKE_ARGS CMAKE_CACHE_ARGS)
        get_property(\${name} TARGET \${target} PROPERTY _EP_\${name})
      endforeach()
      string(REGEX MATCH "CMAKE_(C|CXX)_COMPILER[:=][^;]*" compiler "\${CMAKE_ARGS};\${CMAKE_CACHE_ARGS}")
      string(FIND "\${compiler}" "\${TSPKG_ROOT}" ours)
      if(STAMP_DIR AND (NOT compiler OR ours GREATER 0))
        list(APPEND outputs ${STEPS.map((step) => `*/\${target}-${step}`).join(' ')})
      endif()
    endif()
  endforeach()
  if(outputs)
    list(JOIN outputs | outputs)
    set(enter ${cmakeText(enter)})
    get_directory_property(own DIRECTORY "\${folder}" RULE_LAUNCH_CUSTOM)
    set_property(DIRECTORY "\${folder}" PROPERTY RULE_LAUNCH_CUSTOM "case /<OUTPUT> in \${outputs}) \${enter} ;; esac && \${own}")
  endif()
  get_property(folders DIRECTORY "\${folder}" PROPERTY SUBDIRECTORIES)
  foreach(below IN LISTS folders)
    _tspkg_enter_steps("\${below}")
  endforeach()
endfunction()
if(CMAKE_VERSION VERSION_GREATER_EQUAL 3.19 AND NOT CMAKE_SCRIPT_MODE_FILE)
  cmake_language(DEFER DIRECTORY "\${CMAKE_SOURCE_DIR}" CALL _tspkg_enter_steps "\${CMAKE_SOURCE_DIR}")
endif()
`;
}
