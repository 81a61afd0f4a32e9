loopcert_layer(tool loopcert_transforms loopcert_lowering
               nlohmann_json::nlohmann_json)
