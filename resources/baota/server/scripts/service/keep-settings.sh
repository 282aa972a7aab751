#!/bin/bash
# Inputs: SETTINGS EXPORTS USER_COMMAND
umask 077
mkdir -p "${SETTINGS%/*}"
printf %s "$EXPORTS" >"$SETTINGS.env"
printf '%s\n' "$USER_COMMAND" >"$SETTINGS.command"
