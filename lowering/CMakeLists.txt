loopcert_layer(lowering
  FOLDERS tables
  LINKS loopcert_semantics clang-cpp ${CMAKE_DL_LIBS})
set_property(SOURCE Flags.cpp PROPERTY COMPILE_DEFINITIONS
  LOOPCERT_LLVM_LIBRARY_DIR="${LLVM_LIBRARY_DIR}")
