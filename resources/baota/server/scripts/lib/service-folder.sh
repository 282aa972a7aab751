#!/bin/bash
# Inputs: FOLDER
cd "$FOLDER" 2>/dev/null || { echo dead; exit 0; }

# A pid alone proves nothing after a reboot.
is_supervised() { grep -qsF "$FOLDER/start.sh" "/proc/$(cat supervisor.pid 2>/dev/null)/cmdline"; }
