#!/bin/bash
# Runs as the site's user, and leaves exactly the workers and schedules of NAMES, whose other lists are in the same order.
# If a worker does not stay up, it prints its name, its exit code and the end of its log. install.sh sets EXPORTS.
# Inputs: FOLDER RELEASE_FOLDER NAMES FINGERPRINTS COMMANDS START_SCRIPTS GRACES START_SECONDS
. background/problem.sh
. lib/log.sh

cd "$FOLDER" && exec 8>sync.lock && flock 8 && mkdir -p logs || exit
umask 077
shopt -s nullglob
declare -A wanted log_size
for at in "${!NAMES[@]}"; do wanted[${NAMES[at]}]=${FINGERPRINTS[at]}; done

# A schedule's run may have the old file open, so each is replaced and not rewritten.
put() { cat >"$1.new" && mv "$1.new" "$1"; }
set_up() {
  local name=${NAMES[$1]}
  mkdir -p "$name/home"
  echo "$RELEASE_FOLDER" >"$name/release"
  echo "${GRACES[$1]}" >"$name/grace"
  # The shared lock keeps the release from being pruned.
  printf 'umask 022; cd %q && exec 7<. && flock -s 7 || exit\n%s\n%s\n' "$RELEASE_FOLDER" "$EXPORTS" "${COMMANDS[$1]}" |
    put "$name/app.sh" || exit
  rm -f "$name/last-exit"
  echo "${FINGERPRINTS[$1]}" >"$name/fingerprint"
  # This comes last, since cron may start it at any moment.
  printf %s "${START_SCRIPTS[$1]}" | put "$name/start.sh"
}

# A schedule's run is left to finish.
for name in schedule-*; do [ -n "${wanted[$name]}" ] || flock -n "$name/lock" rm -rf "$name"; done
for at in "${!NAMES[@]}"; do [[ ${NAMES[at]} == worker-* ]] || set_up "$at"; done

# Every old worker has ended before a new one starts.
for name in worker-*; do
  [ -n "$(problem_of "$name" "${wanted[$name]-none}")" ] || continue
  (cd "$name" && stop_supervised "$(cat release)" "$(cat grace)" && cd .. && rm -rf "$name") >/dev/null 2>&1 &
done
wait
started=()
for at in "${!NAMES[@]}"; do
  name=${NAMES[at]}
  [ ! -d "$name" ] || continue
  set_up "$at"
  log_size[$name]=$(stat -c %s "logs/$name.log" 2>/dev/null || echo 0)
  started+=("$at")
done
for at in "${started[@]}"; do
  setsid bash "$PWD/${NAMES[at]}/start.sh" >>"logs/${NAMES[at]}.log" 2>&1 </dev/null 8>&- &
done

for ((tenths = 0; ${#started[@]} > 0; tenths++)); do
  sleep 0.1
  for place in "${!started[@]}"; do
    at=${started[place]} name=${NAMES[at]}
    if [ -s "$name/ended" ]; then
      echo "$name $(cat "$name/ended")"
      sleep 0.1
      tail -c +$((log_size[$name] + 1)) "logs/$name.log" >"$name/failure"
      print_end_of_log "$name/failure"
      # If this is a repair, the other workers stay, and must be started again when they end.
      for name in worker-*; do touch "$name/proven"; done
      exit 0
    fi
    [ $tenths -lt $((START_SECONDS[at] * 10)) ] || { touch "$name/proven"; unset "started[place]"; }
  done
done
