#!/bin/bash

# Prints the pid and the parent's pid of each living process of a session.
members_of() {
  cat /proc/[0-9]*/stat 2>/dev/null | sed -nE "s/^([0-9]+) .*\) [^Z] ([0-9]+) [0-9]+ $1 .*/\1 \2/p"
}

# npm and its kind pass a signal on, and some then leave without waiting, so it is their child that gets ours.
is_package_manager() {
  tr '\0' ' ' 2>/dev/null <"/proc/$1/cmdline" |
    grep -qE '^([^ ]*node )?([^ ]*/)?(npm|npx|pnpm|yarn)(pkg|-cli|-[0-9.]+)?(\.[cm]?js)? '
}

# Ends the session $1 within $2 seconds. Signalling its whole group would reach an application twice, since a parent
# passes the signal on. So only the topmost processes get SIGTERM, and the others once their parent has ended.
terminate() {
  local members pid parent deadline=$((SECONDS + $2)) signalled=' ' passed_over=' '
  # SECONDS counts ticks of the clock, so its first one can come at once. Hence -le, and not -lt.
  while members=$(members_of "$1") && [ -n "$members" ] && [ $SECONDS -le $deadline ]; do
    while read -r pid parent; do
      [[ $signalled$passed_over != *" $pid "* ]] || continue
      [[ $'\n'$members != *$'\n'"$parent "* || $passed_over == *" $parent "* ]] || continue
      if [[ $members$'\n' == *" $pid"$'\n'* ]] && is_package_manager "$pid"; then
        passed_over+="$pid "
      else
        signalled+="$pid "
        kill -TERM "$pid" 2>/dev/null
      fi
    done <<<"$members"
    sleep 0.05
  done
  kill_session "$1"
}

kill_session() {
  members_of "$1" | while read -r pid _; do kill -KILL "$pid" 2>/dev/null; done
}
