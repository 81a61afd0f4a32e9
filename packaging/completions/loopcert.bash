# Completion for bash. The options and checks come from the program itself.

_loopcert_offer() {
  mapfile -t COMPREPLY < <(compgen "$@")
}

_loopcert() {
  local word=${COMP_WORDS[COMP_CWORD]} option=${COMP_WORDS[COMP_CWORD - 1]}
  # Bash makes the = of --profile=O2 a word of its own.
  if [[ $word == = ]]; then
    word=
  elif [[ $option == = ]]; then
    option=${COMP_WORDS[COMP_CWORD - 2]}
  fi

  local command=()
  case ${COMP_WORDS[1]} in
    verify | compare | launch | report | lsp) command=("${COMP_WORDS[1]}") ;;
  esac

  COMPREPLY=()
  if [[ $option == --profile ]]; then
    _loopcert_offer -W "portable size O0 O1 O2 O3 compcert eager" -- "$word"
  elif [[ $option == --checks || $option == --warnings-as-errors ]]; then
    local last=${word##*,}
    last=${last#-}
    _loopcert_offer -P "${word%"$last"}" \
      -W "$("$1" --list-checks --checks='*' 2>/dev/null | tail -n +2)" -- "$last"
  elif [[ $word == -* ]]; then
    _loopcert_offer -W "$("$1" "${command[@]}" --help 2>&1 |
      grep -oE -- '(^  |\[)--?[a-z][a-z-]*' | tr -d ' [')" -- "$word"
  elif ((COMP_CWORD == 1)); then
    _loopcert_offer -f -W "verify compare launch report lsp" -- "$word"
  fi
}

complete -o default -F _loopcert loopcert
