#!/bin/bash
# Inputs: SETTINGS EXPORTS SERVICE_EXPORTS USER_COMMAND
umask 077
mkdir -p "${SETTINGS%/*}"
printf %s "$EXPORTS" >"$SETTINGS.base"
printf %s "$EXPORTS$SERVICE_EXPORTS" >"$SETTINGS.env"
printf '%s\n' "$USER_COMMAND" >"$SETTINGS.command"
