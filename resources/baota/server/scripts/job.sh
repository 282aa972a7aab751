#!/bin/bash
# Runs a job at most once, however often it is launched, and leaves its exit code and output in state.txt.
# Inputs: JOB_FOLDER JOB_SCRIPT PART_LENGTH
umask 022
cd "$JOB_FOLDER" && exec 9>lock && flock -n 9 || exit
if mkdir started; then
  echo running >state.txt
  (eval "$JOB_SCRIPT") >output 2>&1 9>&-
  status=$?
else
  # The lock is free, so a job that still counts as running was killed.
  read -r status _ <state.txt
  [ "${status:-running}" = running ] || exit
  status=lost
fi
gzip -1 <output | base64 -w 0 | split -d -a 3 -b "$PART_LENGTH" - part.
parts=(part.*)
{ echo "$status ${#parts[@]}"; cat part.000; } >state.new
mv state.new state.txt
