#!/bin/bash
# Has nginx serve a release on a loopback address, checks its health, and asks it for the files in `suspects`.
# Prints `healthy <served suspects>/<unanswered suspects>`, `unhealthy <HTTP status>` or `untried <reason>`, then a log.
# Inputs: NGINX CONFIG CONFIG_FILE ERROR_LOG LIVE_USER_INI SERVED_FOLDER RELEASE_NAME MARKER
# Inputs: CURL_OPTIONS COMPARED_BYTES PROOF_SECONDS HEALTH_SECONDS
. lib/health.sh

# The marker and the page are fetched on one connection, since a worker from before the reload would answer for the live release.
ask() {
  : >marker
  : >page
  read -r status next <<<"$(curl -gsk --noproxy '*' -m 20 "${CURL_OPTIONS[@]}" -w '%{http_code} %{redirect_url}\n' \
    "${@:2}" -o marker "$origin/$MARKER" -o page "$origin$1" | tail -n 1)"
  [ "$(head -c 100 marker | tr -d '\0')" = "$RELEASE_NAME" ]
}

hash_of_start() { head -c "$COMPARED_BYTES" "$1" | sha1sum; }
url_encoded() { printf %s "$1" | od -An -v -tx1 | tr -d '\n' | sed 's/ 2f/\//g; s/ /%/g'; }
answers() { ask "/$(url_encoded "$1")" -r "0-$((COMPARED_BYTES - 1))" && [ "$status" != 000 ]; }

ask_for_suspects() {
  local position=0 path served='' unanswered=''
  SECONDS=0
  [ ! -s suspects ] || fetch "/$MARKER" || :
  while IFS= read -r -d '' path; do
    if [ $SECONDS -gt 30 ] || ! { answers "$path" || { sleep 0.2; answers "$path"; }; }; then
      unanswered+=" $position"
    elif [ "$(hash_of_start page)" = "$(hash_of_start "$SERVED_FOLDER/$path")" ]; then
      served+=" $position"
    fi
    position=$((position + 1))
  done <suspects
  echo "$served/$unanswered"
}

[ -x "$NGINX" ] || { echo untried the web server is not nginx; exit; }
[ -n "$CONFIG" ] || { echo untried the site has no root of its own in nginx; exit; }
command -v curl >/dev/null || { echo untried the server has no curl; exit; }
# PHP remembers for minutes that a folder has no .user.ini, and would then run the release unconfined.
if [ -f "$LIVE_USER_INI" ]; then cp --remove-destination "$LIVE_USER_INI" "$SERVED_FOLDER/.user.ini" 2>/dev/null || :; fi
trap 'rm -f "$CONFIG_FILE"' EXIT
: >"$ERROR_LOG"
printf %s "$CONFIG" >"$CONFIG_FILE"
{ "$NGINX" -t && "$NGINX" -s reload; } >why 2>&1 || { echo untried nginx did not load a copy of its config; cat why; exit; }

SECONDS=0 limit=$PROOF_SECONDS pause=0.05
verdict="untried nginx did not serve a copy of the site"
while [ $SECONDS -le "$limit" ]; do
  if fetch "$HEALTH_PATH"; then
    # The time for the health check begins when the candidate first answers.
    [[ $verdict == unhealthy* ]] || limit=$((SECONDS + HEALTH_SECONDS - 1))
    if is_healthy "$status"; then echo "healthy $(ask_for_suspects)"; exit; fi
    verdict="unhealthy $status" pause=1
  fi
  sleep "$pause"
done
echo "$verdict"
tail -c 20000 "$ERROR_LOG" | tail -n 3
