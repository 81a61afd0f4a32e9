add_library(loopcert_options INTERFACE)
target_include_directories(loopcert_options SYSTEM INTERFACE ${LLVM_INCLUDE_DIRS})
target_compile_options(loopcert_options INTERFACE
  -Wall -Wextra -Wno-missing-field-initializers
  $<$<BOOL:${LOOPCERT_WERROR}>:-Werror>)
target_link_libraries(loopcert_options INTERFACE LLVM Threads::Threads)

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
  else()
    add_library(loopcert_${name} INTERFACE)
    set(scope INTERFACE)
  endif()
  target_include_directories(loopcert_${name} ${scope} ${headers})
  target_link_libraries(loopcert_${name} ${scope} loopcert_options ${ARGN})
endfunction()
