#!/bin/bash
# Runs as the site's user, with a log as its output. It restarts the application in app.sh and stops it gracefully. The
# panel's own watcher only looks every two minutes, and its stop neither waits nor forces.
# Until the file `proven` exists, the application may end CLEAN_EXITS times, and only with exit code 0.
# Inputs: FOLDER OLDER_LOG GRACE_SECONDS CLEAN_EXITS DEFAULTS
. lib/keep-log.sh
. lib/terminate.sh
. lib/user-environment.sh

cd "$FOLDER" && exec 9>lock && flock -n 9 && [ ! -e stopped ] || exit
readlink /proc/$$/fd/1 >log.path
echo $$ >supervisor.pid
exec > >(keep_log "$OLDER_LOG") 2>&1
stop() {
  trap '' TERM INT
  [ -z "$app" ] || terminate "$app" "$GRACE_SECONDS"
  kill "$sleeper" 2>/dev/null
  exit
}
trap stop TERM INT

pause=1
while :; do
  began=$SECONDS
  find_user_environment
  setsid env -i HOME="$PWD/home" "${user_environment[@]}" "${DEFAULTS[@]}" bash "$PWD/app.sh" </dev/null &
  app=$!
  echo $app >app.pid
  wait $app
  status=$?
  kill_session "$app"
  app=
  # An application that has never been healthy is left dead, so that a release which crashes fails at once.
  [ -e proven ] || { [ $status = 0 ] && ((CLEAN_EXITS-- > 0)); } || { echo $status >ended; exit; }
  [ $((SECONDS - began)) -lt $((status == 0 ? 3 : 30)) ] || pause=1
  echo "$status $pause" >last-exit
  echo "pulumi-hostkit: the process ended with exit code $status, and starts again in $pause s"
  sleep $pause 9>&- &
  sleeper=$!
  wait $sleeper
  pause=$((pause < 16 ? pause * 2 : 30))
done
