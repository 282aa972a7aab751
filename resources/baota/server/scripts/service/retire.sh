#!/bin/bash
# Lets a process finish its requests, stops it, keeps the end of its log, and removes its files.
# STOP_SCRIPT is stop.sh, to be run as the site's user.
# Inputs: FOLDER SERVICE_PORT GRACE_SECONDS STOP_SCRIPT LAST_LOG CRON_FILE PID_FILE

# A worker of nginx from before the reload may still be reading a request that it will pass to this port.
is_busy() {
  grep -qsE "^ *[0-9]+: [0-9A-F]+:$(printf %04X "$SERVICE_PORT") [0-9A-F:]+ 01 " /proc/net/tcp /proc/net/tcp6 ||
    grep -qsa '^nginx: worker process is shutting down' /proc/[0-9]*/cmdline
}
SECONDS=0
# SECONDS counts ticks of the clock, so its first one can come at once. Hence -le, and not -lt.
while sleep 0.1; is_busy && [ $SECONDS -le "$GRACE_SECONDS" ]; do :; done

eval "$STOP_SCRIPT" || exit
# shellcheck disable=SC2016 # The inner shell expands these.
[ ! -d "$FOLDER" ] ||
  (umask 077; runuser -u www -- bash -c 'tail -c 1000000 "$(cat "$0/log.path")"' "$FOLDER" </dev/null >"$LAST_LOG" 2>&1)
rm -f "$CRON_FILE" "$PID_FILE"
rm -rf "$FOLDER"
