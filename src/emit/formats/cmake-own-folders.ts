import { HOST_FOLDER_REGEX } from '../host-folders.ts';

/**
 * The part of toolchain.cmake that lets searches into the folders that the user names. CMake looks only below its
 * roots, so these join them. That happens as a search reads the roots, since a project may name a folder at any time.
 */
export const SEARCH_OWN_FOLDERS = `
# Folders that you name are searched too, unless they are the host's.
function(_tspkg_add_roots variable access)
  if(NOT access STREQUAL "READ_ACCESS")
    return()
  endif()
  set(names CMAKE_PREFIX_PATH CMAKE_LIBRARY_PATH CMAKE_INCLUDE_PATH)
  if(CMAKE_FIND_PACKAGE_NAME)
    string(TOUPPER "\${CMAKE_FIND_PACKAGE_NAME}" upper)
    list(PREPEND names \${CMAKE_FIND_PACKAGE_NAME}_ROOT \${upper}_ROOT \${upper}_ROOT_DIR)
  endif()
  set(named "")
  foreach(name IN LISTS names)
    file(TO_CMAKE_PATH "$ENV{\${name}}" inherited)
    list(APPEND named \${\${name}} \${inherited})
  endforeach()
  file(TO_CMAKE_PATH "$ENV{PKG_CONFIG_PATH}" modules)
  list(TRANSFORM modules REPLACE "(/lib|/lib64|/share)?/pkgconfig/?$" "")
  set(roots "")
  foreach(folder IN LISTS named modules)
    get_filename_component(real "\${folder}" REALPATH)
    if(NOT folder STREQUAL "" AND NOT real MATCHES "${HOST_FOLDER_REGEX}" AND NOT real STREQUAL "$ENV{CONDA_PREFIX}")
      get_filename_component(folder "\${folder}" ABSOLUTE)
      list(APPEND roots "\${folder}")
    endif()
  endforeach()
  set(others "\${CMAKE_FIND_ROOT_PATH}")
  list(REMOVE_ITEM others "" \${_tspkg_roots})
  list(REMOVE_ITEM roots "" \${others})
  set(all \${roots} \${others})
  set(_tspkg_roots "\${roots}" PARENT_SCOPE)
  set(CMAKE_FIND_ROOT_PATH "\${all}" PARENT_SCOPE)
endfunction()
variable_watch(CMAKE_FIND_ROOT_PATH _tspkg_add_roots)
`;
