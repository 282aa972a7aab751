#!/bin/bash
# Inputs: ROOT ALL_EXECUTABLE
[ -d "$ROOT" ] || exit 0
if [ "$ALL_EXECUTABLE" = true ]; then wrong=(! -perm 755); else wrong=(! -user www); fi
find "$ROOT" ! -type l "${wrong[@]}" -exec chmod 755 {} +
find "$ROOT" ! -user www -exec chown -h www:www {} +
