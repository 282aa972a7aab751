#!/bin/bash
# Runs a one-off command as the site's user, until it ends or the file `stop` appears. Its output goes to two files.
# Inputs: RELEASE_FOLDER ENVIRONMENT_FILE COMMAND_LINE
. lib/terminate.sh
. lib/user-environment.sh

chmod 700 ..
# What a command line that was killed has left is of no use after a day.
find .. -maxdepth 1 -name 'run-*' -mmin +1440 -exec flock -n {}/lock rm -rf {} \;
[ ! -e stop ] || exit 130
home=$(mktemp -d) && chown www:www "$home" || exit
# The command goes in on stdin, since anyone on the server can read a process's arguments.
{ cat "$ENVIRONMENT_FILE" && printf 'cd %q && exec 7<. && flock -s 7 || exit\n%s' "$RELEASE_FOLDER" "$COMMAND_LINE"; } >input || exit
find_user_environment
# shellcheck disable=SC2016 # The inner shell expands these.
runuser -u www -- env -i HOME="$home" "${user_environment[@]}" \
  setsid bash -c 'echo $$ >&3; exec 3>&-; hostkit_command=$(cat); exec </dev/null; eval "$hostkit_command"' \
  <input >stdout 2>stderr 3>session &
runner=$!
while kill -0 "$runner" 2>/dev/null; do
  if [ -e stop ] && [ -s session ]; then terminate "$(head -n 1 session | tr -cd 0-9)" 10; fi
  sleep 0.1
done
wait "$runner"
status=$?
rm -rf "$home" input
exit $status
