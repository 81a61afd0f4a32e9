find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support})
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_support PUBLIC loopcert_tool GTest::gtest_main)
target_compile_options(test_support PUBLIC -O0)
set_property(SOURCE support/Paths.cpp PROPERTY COMPILE_DEFINITIONS
  LOOPCERT_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  LOOPCERT_BINARY_DIR="${PROJECT_BINARY_DIR}")
loopcert_precompile(test_support <gtest/gtest.h>)

# Each folder of *Test.cpp files is one program: semantics/proof gives
# test_semantics_proof.
file(GLOB_RECURSE tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     *Test.cpp)
list(TRANSFORM tests REPLACE "/[^/]*$" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
foreach(folder IN LISTS folders)
  string(REPLACE "/" "_" name test_${folder})
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${name} ${sources})
  target_link_libraries(${name} PRIVATE test_support)
  if(LOOPCERT_PRECOMPILE)
    target_precompile_headers(${name} REUSE_FROM test_support)
  endif()
  foreach(source IN LISTS sources)
    file(STRINGS ${source} runs_loopcert REGEX "support/(Loopcert|Project)\\.h")
    if(runs_loopcert)
      add_dependencies(${name} loopcert)
    endif()
  endforeach()
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
endforeach()

add_test(NAME Corners.SeededSlice
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/corners/run_corners.py
                 --loopcert $<TARGET_FILE:loopcert> --seed 1 --count 240
                 --failures ${PROJECT_BINARY_DIR}/corners)

file(GENERATE OUTPUT faults.cmake CONTENT "
set(runner \"${CMAKE_CURRENT_SOURCE_DIR}/faults/run_faults.py\")
set(loopcert \"$<TARGET_FILE:loopcert>\")
include(\"${CMAKE_CURRENT_SOURCE_DIR}/faults/discover.cmake\")
")
set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES
             ${CMAKE_CURRENT_BINARY_DIR}/faults.cmake)
