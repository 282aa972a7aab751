#!/bin/bash
# cron starts this, as the site's user and with a log as its output. app.sh is that of the release that is live now.
# Inputs: FOLDER OLDER_LOG
. lib/keep-log.sh
. lib/user-environment.sh

note() { echo "pulumi-hostkit: $(date -u +%FT%TZ) $1"; }
cd "$FOLDER" && exec 9>lock || exit
flock -n 9 || { note "a run is left out, since the one before has not ended"; exit; }
exec > >(keep_log "$OLDER_LOG") 2>&1
note "a run begins"
find_user_environment
# What the command leaves in the background must not hold up the next run.
setsid env -i HOME="$PWD/home" "${user_environment[@]}" bash "$PWD/app.sh" </dev/null 9>&- &
echo $! >app.pid
wait $!
status=$?
rm -f app.pid
echo $status >last-exit
[ $status = 0 ] || note "the run failed with exit code $status"
