#!/bin/bash
# Runs as the site's user, and takes the command on stdin, since anyone on the server can read a process's arguments.
# Inputs: RELEASE_FOLDER CHECKS_PIPES
hostkit_command=$(cat)
exec </dev/null
cd "$RELEASE_FOLDER" || exit

# Bash's own pipefail would also fail `yes | migrate`, whose first part always ends by SIGPIPE, which is 141.
hostkit_check_pipe() {
  while [ $# -gt 1 ]; do
    [ "$1" = 0 ] || [ "$1" = 141 ] || exit "$1"
    shift
  done
}
[ "$CHECKS_PIPES" = false ] || trap 'hostkit_check_pipe "${PIPESTATUS[@]}"' DEBUG
set -e
# The last line has the last pipe checked, and passes its status on.
eval "$hostkit_command"$'\n\nexit'
