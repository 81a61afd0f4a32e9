# One process takes all files, so that a header is proved for each includer.
- id: loopcert
  name: loopcert
  description: Fails when a proved loop rewrite is on offer.
  entry: packaging/pre-commit-hook.sh --quiet --warnings-as-errors=*
  language: script
  files: \.c$
  require_serial: true
- id: loopcert-fix
  name: loopcert-fix
  description: Applies the proved loop rewrites.
  entry: packaging/pre-commit-hook.sh --quiet --fix
  language: script
  files: \.c$
  require_serial: true
