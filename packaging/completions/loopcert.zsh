#compdef loopcert
# Completion for zsh. The options and checks come from the program itself.

local program=$words[1]
local -a commands=(verify compare launch report lsp)
local -a command=(${(M)words[2]:#(${(~j:|:)commands})})

if compset -P '--profile='; then
  compadd portable size O0 O1 O2 O3 compcert eager
elif compset -P '--(checks|warnings-as-errors)=(*,|)(-|)'; then
  compadd -qS , -- $($program --list-checks --checks='*' 2>/dev/null | tail -n +2)
elif compset -P '-*='; then
  _files
elif [[ $PREFIX == -* ]]; then
  compadd -- $($program $command --help 2>&1 |
    grep -oE -- '(^  |\[)--?[a-z][a-z-]*' | tr -d ' [')
else
  (( CURRENT == 2 )) && compadd -a commands
  _files
fi
