loopcert_layer(semantics ${ISL_LIBRARY})
