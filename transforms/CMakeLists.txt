loopcert_layer(transforms
  FOLDERS syntax analysis cost framework rewrite "normalize plan tune tidy"
  LINKS loopcert_semantics)
