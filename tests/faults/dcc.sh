#!/bin/sh
# Stands in for a vendor's compiler: it takes POSIX's options and few more, and
# does not claim to be GCC.
for argument; do
  case $argument in
    -[cESgOPw] | -[oDUILl]* | -O[0-3]) ;;
    -*)
      echo "dcc: unknown option $argument" >&2
      exit 1
      ;;
  esac
done
exec gcc -U__GNUC__ -U__GNUC_MINOR__ -U__GNUC_PATCHLEVEL__ -D__DCC__ "$@"
