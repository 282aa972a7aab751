#!/bin/bash
# The panel never starts a project whose old pid belongs to another process after a reboot. Nor does aaPanel if the pid
# file has been cleaned out of /var/tmp. A pid above the highest that Linux gives out makes both look like a crash.
# Inputs: FOLDER PID_FILE
grep -qsF "$FOLDER/start.sh" "/proc/$(cat "$PID_FILE" 2>/dev/null)/cmdline" && exit
mkdir -p "${PID_FILE%/*}" && echo 4194305 >"$PID_FILE"
