#!/usr/bin/env bash
# Runs the loopcert on PATH, or else one built once in pre-commit's clone.
set -euo pipefail

# No exec: pre-commit takes a hook that a signal killed for one that passed.
if command -v loopcert >/dev/null; then
  loopcert "$@"
  exit
fi

clone=$(dirname "$(dirname "$(readlink -f "$0")")")
mkdir -p "$clone/build"
# The stamp, not the program, marks a build that was not cut short.
(
  flock 9
  [[ -e $clone/build/hook.stamp ]] && exit
  echo "loopcert is not on PATH; building it once, which takes some minutes." >&2
  if ! "$clone/dev" build --no-install -DLOOPCERT_TESTS=OFF \
    >"$clone/build/hook.log" 2>&1; then
    tail -n 30 "$clone/build/hook.log" >&2
    exit 1
  fi
  touch "$clone/build/hook.stamp"
) 9>"$clone/build/hook.lock"
"$clone/build/bin/loopcert" "$@"
