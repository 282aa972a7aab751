#!/bin/bash
# Runs one of the user's commands in a release, as the site's user. Exit code 124 says that it ran out of time.
# Inputs: USER_COMMAND RELEASE_FOLDER ENVIRONMENT_FILE TIME_LIMIT
. lib/log.sh
. lib/user-path.sh
. wait-for-commands.sh

home=$(mktemp -d) && chown www:www "$home" || exit
# The command goes in on stdin, since anyone on the server can read a process's arguments.
(umask 077; { cat "$ENVIRONMENT_FILE" && printf %s "$USER_COMMAND"; } >input) || exit
began=$SECONDS
# shellcheck disable=SC2016 # The inner shell expands these.
timeout -k 10 "$TIME_LIMIT" runuser -u www -- env -i HOME="$home" USER=www LOGNAME=www LANG=C.UTF-8 PATH="$(user_path)" \
  bash -c 'hostkit_command=$(cat); exec </dev/null; cd "$0" || exit; set -eo pipefail; eval "$hostkit_command"' \
  "$RELEASE_FOLDER" <input >log 2>&1 8>&-
status=$?
[ $status = 0 ] || [ $((SECONDS - began)) -lt "$TIME_LIMIT" ] || status=124
rm -rf "$home" input
print_end_of_log log
exit $status
