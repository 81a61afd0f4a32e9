cmake_minimum_required(VERSION 3.25)
project(loopcert VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Rewrites C loops and proves each rewrite")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/bin)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
# Assertions stay on: they guard the proofs.
set(CMAKE_CXX_FLAGS_RELEASE "-O2")

option(LOOPCERT_WERROR "Treat compiler warnings as errors" OFF)
option(LOOPCERT_TESTS "Build the tests" ON)
option(LOOPCERT_PRECOMPILE "Precompile the libraries' headers" OFF)
option(LOOPCERT_STATIC_CLANG "Link Clang into the program, which then starts faster" ON)

find_package(LLVM 19.1 REQUIRED CONFIG HINTS /usr/lib/llvm-19)
find_package(Clang REQUIRED CONFIG HINTS ${LLVM_INSTALL_PREFIX})
find_package(nlohmann_json 3.11 REQUIRED)
find_package(Threads REQUIRED)
find_library(ISL_LIBRARY isl REQUIRED)

include(cmake/Layer.cmake)
add_subdirectory(semantics)
add_subdirectory(transforms)
add_subdirectory(lowering)
add_subdirectory(tool)
add_subdirectory(packaging)

if(LOOPCERT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
