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
