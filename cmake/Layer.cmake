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
function(loopcert_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/Main\\.cpp$")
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
  target_link_libraries(loopcert_${name} ${scope} loopcert_options ${ARGN})
endfunction()
