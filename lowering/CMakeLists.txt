loopcert_layer(lowering loopcert_semantics clang-cpp)
