#!/bin/bash
# Runs as the site's user. Prints `healthy` and the process's sockets, or else `ended <exit code>`, `dead` or
# `unhealthy <HTTP status>`, and the end of its log.
# Inputs: FOLDER SERVICE_PORT TIME_LIMIT
. lib/health.sh
. lib/log.sh
. lib/supervised.sh

cd "$FOLDER" 2>/dev/null || { echo dead; exit 0; }

# These are the headers that nginx will send.
ask() {
  : >page
  read -r status next <<<"$(curl -gs --noproxy '*' -m 20 -o page -w '%{http_code} %{redirect_url}' \
    -H "Host: ${origin#*//}" -H "X-Forwarded-Proto: ${origin%%:*}" -H 'X-Forwarded-For: 127.0.0.1' \
    -H 'X-Real-IP: 127.0.0.1' "http://127.0.0.1:$SERVICE_PORT$1")"
}

# Prints the kernel's listening sockets, and the open sockets of the application's session.
print_sockets() {
  grep -hs ' 0A ' /proc/net/tcp /proc/net/tcp6
  grep -lsE "\) . [0-9]+ [0-9]+ $(cat app.pid) " /proc/[0-9]*/stat | while read -r stat; do
    readlink "${stat%stat}"fd/* 2>/dev/null | grep '^socket:'
  done
}

command -v curl >/dev/null || { echo "The server has no curl."; exit 1; }
while :; do
  fetch "$HEALTH_PATH"
  if [ -e ended ]; then verdict="ended $(cat ended)"; break; fi
  if is_supervised && is_healthy "$status"; then
    touch proven
    echo healthy
    print_sockets
    exit 0
  fi
  if ! is_supervised && { [ -e supervisor.pid ] || [ $SECONDS -ge 5 ]; } && [ ! -e ended ]; then verdict=dead; break; fi
  verdict="unhealthy $status"
  [ $SECONDS -le "$TIME_LIMIT" ] || break
  if [ $SECONDS -lt 2 ]; then sleep 0.05; else sleep 0.3; fi
done
echo "$verdict"
# The last lines may still be on their way to the log.
sleep 0.1
log=$(cat log.path 2>/dev/null)
[ ! -f "$log" ] || print_end_of_log "$log"
