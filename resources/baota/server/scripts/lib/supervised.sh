#!/bin/bash
# For the folder of a supervised process, which must be the working folder.
. lib/terminate.sh

# A pid alone proves nothing after a reboot.
is_supervised() { grep -qsF "$PWD/start.sh" "/proc/$(cat supervisor.pid 2>/dev/null)/cmdline"; }

# Stops the supervisor, which stops the application. $1 is the release's folder, and $2 the grace time in seconds.
stop_supervised() {
  local app held release=$1 grace=$2
  touch stopped
  app=$(cat app.pid 2>/dev/null)
  # An application that has lost its supervisor is known by the lock that it holds, or by its working folder.
  is_app_running() { [ "/proc/$app/fd/9" -ef lock ] || [ "/proc/$app/cwd" -ef "$release" ]; }

  if is_supervised; then kill -TERM "$(cat supervisor.pid)"; elif is_app_running; then terminate "$app" "$grace"; fi
  SECONDS=0
  while { is_supervised || is_app_running; } && [ $SECONDS -le $((grace + 2)) ]; do sleep 0.05; done
  if is_supervised; then kill -KILL "$(cat supervisor.pid)"; fi
  if is_app_running; then kill_session "$app"; fi
  for held in /proc/[0-9]*/fd/9; do
    if [ "$held" -ef lock ]; then held=${held#/proc/}; kill -KILL "${held%%/*}"; fi
  done
  return 0
}
