loopcert_layer(semantics
  FOLDERS cminor obligation "interp nests proof/terms" proof
  LINKS ${ISL_LIBRARY})
