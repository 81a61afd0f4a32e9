loopcert_layer(tool
  FOLDERS support
          "compiler config database printer"
          engine
          "certificate driver"
          "cli output"
          "compare launch lsp optimize report verify"
  LINKS loopcert_transforms loopcert_lowering nlohmann_json::nlohmann_json)

add_executable(loopcert Main.cpp)
target_link_libraries(loopcert PRIVATE loopcert_tool)
target_compile_definitions(loopcert PRIVATE LOOPCERT_VERSION="${PROJECT_VERSION}")

# `launch` starts once for each file, and loading Clang's shared libraries takes
# as long as compiling a small one. The archives come first, so that nothing is
# left for those to define.
if(LOOPCERT_STATIC_CLANG AND EXISTS ${LLVM_LIBRARY_DIR}/libclangSema.a
   AND EXISTS ${LLVM_LIBRARY_DIR}/libLLVMSupport.a)
  file(GLOB archives ${LLVM_LIBRARY_DIR}/libclang[A-Z]*.a
                     ${LLVM_LIBRARY_DIR}/libLLVM[A-Z]*.a)
  list(FILTER archives EXCLUDE REGEX "/libclang(Tidy|Daemon)[^/]*$")
  get_target_property(system_libraries LLVMSupport INTERFACE_LINK_LIBRARIES)
  list(FILTER system_libraries EXCLUDE REGEX "^LLVM")
  target_link_libraries(loopcert PRIVATE
    -Wl,--start-group loopcert_tool loopcert_transforms loopcert_lowering
    loopcert_semantics ${archives} -Wl,--end-group ${system_libraries})
  target_link_options(loopcert PRIVATE -Wl,--as-needed -Wl,--gc-sections)
endif()
