#!/usr/bin/env bash
# Runs ShellCheck on the bash that ships and on our own, and installs it first if it is missing.
set -euo pipefail
cd "$(dirname "$0")/.."

cache=${XDG_CACHE_HOME:-$HOME/.cache}/pulumi-hostkit/shellcheck
PATH=$PATH:$cache/bin
if ! command -v shellcheck >/dev/null; then
  if command -v micromamba >/dev/null; then
    micromamba create --yes --quiet --prefix "$cache" --channel conda-forge shellcheck
  elif command -v apt-get >/dev/null && [ "$(id -u)" = 0 ]; then
    apt-get update -qq
    apt-get install -qq --yes shellcheck
  else
    echo "ShellCheck is missing. Install it with your package manager." >&2
    exit 1
  fi
fi

scripts=resources/baota/server/scripts
find "$scripts" -name '*.sh' -exec shellcheck --external-sources --source-path="$scripts" .ci/run scripts/shellcheck.sh {} +
