#!/bin/bash
# Inputs: ROOT print_paths print_paths_and_targets
cd "$ROOT" || exit
print_paths_and_targets | while IFS= read -rd '' path && IFS= read -rd '' target; do ln -sT -- "$target" "./$path"; done
print_paths | xargs -0 chown -h www:www --
