#!/bin/bash
# Describes what lies DEPTH levels below each listed path, and then prints hashes. A missing path is no failure.
# Inputs: ROOT DEPTH print_listed print_hashed
# shellcheck disable=SC2016 # The inner shell expands these.
cd "$ROOT" 2>/dev/null || exit 0
print_listed | xargs -0 -r sh -c \
  'find "$@" -mindepth "$0" -maxdepth "$0" -printf "%p\0%Y\0%s\0%T@\0%m\0%u\0%l\0"' "$DEPTH" 2>/dev/null || :
# Only plain files are hashed, since reading a pipe that has taken the place of one would never end.
# sha1sum writes each line at once, so several can share the output.
print_hashed | xargs -0 -r -n 1000 -P "$(nproc)" sh -c 'find "$@" -maxdepth 0 -type f -exec sha1sum {} +' - 2>/dev/null || :
