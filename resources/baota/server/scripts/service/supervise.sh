#!/bin/bash
# The panel starts this, as the site's user. It restarts the application and stops it gracefully, because the panel's
# own watcher only looks every two minutes, and its stop neither waits nor forces.
# Inputs: FOLDER SERVICE_PORT GRACE_SECONDS
. lib/terminate.sh
. lib/user-environment.sh

cd "$FOLDER" && exec 9>lock && flock -n 9 && [ ! -e stopped ] || exit
readlink /proc/$$/fd/1 >log.path
echo $$ >supervisor.pid
stop() {
  trap '' TERM INT
  terminate "$app" "$GRACE_SECONDS"
  kill "$sleeper" 2>/dev/null
  exit
}
trap stop TERM INT

# These keep common servers from listening on every address: most read HOST, and the rest are for Next, Rails, Spring and Gunicorn.
loopback=({HOST,HOSTNAME,BINDING,SERVER_ADDRESS}"=127.0.0.1" "GUNICORN_CMD_ARGS=--bind=127.0.0.1:$SERVICE_PORT")
pause=1
while :; do
  began=$SECONDS
  find_user_environment
  setsid env -i HOME="$PWD/home" "${user_environment[@]}" "${loopback[@]}" PORT="$SERVICE_PORT" \
    bash "$PWD/app.sh" </dev/null &
  app=$!
  echo $app >app.pid
  wait $app
  status=$?
  kill_session "$app"
  # An application that has never been healthy is left dead, so that a release which crashes fails at once.
  [ -e proven ] || { echo $status >ended; exit; }
  [ $((SECONDS - began)) -lt 30 ] || pause=1
  echo "pulumi-hostkit: the service ended with exit code $status, and starts again in $pause s"
  sleep $pause 9>&- &
  sleeper=$!
  wait $sleeper
  pause=$((pause < 16 ? pause * 2 : 30))
done
