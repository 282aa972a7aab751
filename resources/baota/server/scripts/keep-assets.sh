#!/bin/bash
# Links each file of ORIGINS into INTO, unless the release has its own. A link that is right is never touched.
# Inputs: INTO ORIGINS RELEASES
declare -A wanted
for from in "${ORIGINS[@]}"; do
  [ -d "$from" ] || continue
  while IFS= read -rd '' file; do
    link=$INTO/$file
    if [ -n "${wanted[$link]}" ] || { [ -e "$link" ] && [ ! -L "$link" ]; }; then continue; fi
    if [ -L "$link" ] && [ ! "$link" -ef "$from/$file" ] && [[ $(readlink "$link") != "$RELEASES"/* ]]; then continue; fi
    wanted[$link]=1
    [ "$link" -ef "$from/$file" ] && continue
    [ -d "${link%/*}" ] || runuser -u www -- mkdir -p "${link%/*}" 2>/dev/null || continue
    ln -sfT "$from/$file" "$link"
  done < <(find -H "$from" ! -type d ! -lname "$RELEASES/*" -printf '%P\0')
done
# A link to an asset that no kept release has any more is removed.
[ ! -d "$INTO" ] || find "$INTO" -lname "$RELEASES/*" -print0 | while IFS= read -rd '' link; do
  [ -n "${wanted[$link]}" ] || rm -f "$link"
done
