loopcert_layer(tool loopcert_transforms loopcert_lowering
               nlohmann_json::nlohmann_json)
set_property(SOURCE cli/CommandLine.cpp APPEND PROPERTY COMPILE_DEFINITIONS
  LOOPCERT_VERSION="${PROJECT_VERSION}")

add_executable(loopcert Main.cpp)
target_link_libraries(loopcert PRIVATE loopcert_tool)
