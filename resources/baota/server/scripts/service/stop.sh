#!/bin/bash
# Runs as the site's user, and stops the supervisor, which stops the application.
# Inputs: RELEASE_FOLDER GRACE_SECONDS
. lib/service-folder.sh
. lib/terminate.sh

touch stopped
app=$(cat app.pid 2>/dev/null)
# An application that has lost its supervisor is known by the lock that it holds, or by its working folder.
is_app_running() { [ "/proc/$app/fd/9" -ef lock ] || [ "/proc/$app/cwd" -ef "$RELEASE_FOLDER" ]; }

if is_supervised; then kill -TERM "$(cat supervisor.pid)"; elif is_app_running; then terminate "$app" "$GRACE_SECONDS"; fi
SECONDS=0
while { is_supervised || is_app_running; } && [ $SECONDS -le $((GRACE_SECONDS + 2)) ]; do sleep 0.05; done
if is_supervised; then kill -KILL "$(cat supervisor.pid)"; fi
if is_app_running; then kill_session "$app"; fi
for held in /proc/[0-9]*/fd/9; do
  if [ "$held" -ef lock ]; then held=${held#/proc/}; kill -KILL "${held%%/*}"; fi
done
exit 0
