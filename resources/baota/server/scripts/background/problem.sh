#!/bin/bash
. lib/supervised.sh

# Prints what is wrong with the worker or the schedule in the folder $1, which should have the fingerprint $2.
problem_of() (
  cd "$1" 2>/dev/null || { echo missing; exit; }
  [[ $2 == any || $(cat fingerprint 2>/dev/null) == "$2" ]] || { echo outdated; exit; }
  read -r status pause 2>/dev/null <last-exit
  if [[ $1 == schedule-* ]]; then
    [ "${status:-0}" = 0 ] || echo "failed $status"
  elif ! is_supervised; then
    echo dead
  elif [ "${status:-0}" != 0 ] && [ "$pause" -ge 4 ] && [ -n "$(find app.pid -mmin -1)" ]; then
    echo "crashing $status"
  fi
)
