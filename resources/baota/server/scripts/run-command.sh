#!/bin/bash
# Runs one of the user's commands in a release, as the site's user. Exit code 124 says that it ran out of time.
# RUNNER is user-command.sh.
# Inputs: USER_COMMAND RUNNER ENVIRONMENT_FILE TIME_LIMIT RELEASE_LOG LABEL
. lib/log.sh
. lib/user-environment.sh
. wait-for-commands.sh

home=$(mktemp -d) && chown www:www "$home" || exit
(umask 077; { cat "$ENVIRONMENT_FILE" && printf %s "$USER_COMMAND"; } >input) || exit
find_user_environment
began=$SECONDS
timeout -k 10 "$TIME_LIMIT" runuser -u www -- env -i HOME="$home" "${user_environment[@]}" bash -c "$RUNNER" \
  <input >log 2>&1 8>&-
status=$?
[ $status = 0 ] || [ $((SECONDS - began)) -lt "$TIME_LIMIT" ] || status=124
rm -rf "$home" input
# `pulumi-hostkit logs` shows this. It keeps the end of each command, and goes with the release.
(
  umask 077
  mkdir -p "${RELEASE_LOG%/*}"
  { echo "pulumi-hostkit: $(date -u +%FT%TZ) $LABEL ended with exit code $status:"; print_end_of_log log | grep -a ''; } >>"$RELEASE_LOG"
)
print_end_of_log log
exit $status
