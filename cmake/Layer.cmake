add_library(loopcert_options INTERFACE)
target_include_directories(loopcert_options SYSTEM INTERFACE ${LLVM_INCLUDE_DIRS})
target_compile_options(loopcert_options INTERFACE
  -Wall -Wextra -Wno-missing-field-initializers
  $<$<BOOL:${LOOPCERT_WERROR}>:-Werror>)
target_link_libraries(loopcert_options INTERFACE LLVM Threads::Threads)

# Further headers may follow the target.
function(loopcert_precompile target)
  if(LOOPCERT_PRECOMPILE)
    target_precompile_headers(${target} PRIVATE
      <algorithm> <deque> <functional> <map> <memory> <optional> <set> <string>
      <unordered_map> <variant> <vector> <llvm/ADT/APFloat.h> <llvm/ADT/APSInt.h>
      <llvm/ADT/DenseMap.h> <llvm/ADT/STLExtras.h> <llvm/ADT/StringExtras.h>
      <llvm/Support/Error.h> ${ARGN})
    # Without this, ccache could never reuse what was built on it.
    target_compile_options(${target} PRIVATE
      "$<$<CXX_COMPILER_ID:Clang>:SHELL:-Xclang -fno-pch-timestamp>")
  endif()
endfunction()

# Makes the current folder one library. Its headers are reachable only through
# a link in the build tree, so a folder cannot include one it does not link.
#
#   loopcert_layer(NAME [FOLDERS lowest ... highest] [LINKS libraries...])
#
# FOLDERS lists every subfolder, nested ones by their path. A file may include
# its own folder and those before it; anything else fails the build. Folders in
# one quoted string, as in "launch lsp", are peers that may not include each
# other. `.` stands for the current folder's own files, which otherwise come
# last. Without FOLDERS, nothing is checked.
function(loopcert_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "FOLDERS;LINKS")
  if(layer_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR
      "loopcert_layer: FOLDERS or LINKS must precede ${layer_UNPARSED_ARGUMENTS}")
  endif()
  file(GLOB_RECURSE files CONFIGURE_DEPENDS *.cpp *.h)
  set(sources ${files})
  list(FILTER sources EXCLUDE REGEX "/Main\\.cpp$|\\.h$")
  set(headers ${CMAKE_BINARY_DIR}/include/${name})
  file(MAKE_DIRECTORY ${headers})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${headers}/${name} SYMBOLIC)
  if(sources)
    add_library(loopcert_${name} STATIC ${sources})
    set(scope PUBLIC)
    loopcert_precompile(loopcert_${name})
  else()
    add_library(loopcert_${name} INTERFACE)
    set(scope INTERFACE)
  endif()
  target_include_directories(loopcert_${name} ${scope} ${headers})
  target_link_libraries(loopcert_${name} ${scope} loopcert_options ${layer_LINKS})

  if(layer_FOLDERS)
    set(script ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/CheckFolders.cmake)
    set(stamp ${CMAKE_CURRENT_BINARY_DIR}/folders.checked)
    add_custom_command(OUTPUT ${stamp}
      COMMAND ${CMAKE_COMMAND} -DNAME=${name} -DROOT=${CMAKE_CURRENT_SOURCE_DIR}
              "-DFOLDERS=${layer_FOLDERS}" -P ${script}
      COMMAND ${CMAKE_COMMAND} -E touch ${stamp}
      DEPENDS ${files} ${script} ${CMAKE_CURRENT_LIST_FILE}
      COMMENT "Checking the order of the folders in ${name}/"
      VERBATIM)
    target_sources(loopcert_${name} PRIVATE ${stamp})
  endif()
endfunction()
