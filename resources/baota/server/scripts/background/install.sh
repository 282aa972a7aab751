#!/bin/bash
# Does root's part, and then runs SYNC_SCRIPT, which is sync.sh, as the site's user.
# Inputs: FOLDER ENVIRONMENT_FILE CRON_FILE CRON_LINES SYNC_SCRIPT
. lib/web-user.sh

exports=$(cat "$ENVIRONMENT_FILE") || exit
install -d -m 755 "${FOLDER%/*}" && install -d -m 700 "$FOLDER" && chown www:www "$FOLDER" || exit
if [ -z "$CRON_LINES" ]; then
  rm -f "$CRON_FILE"
elif [ "$(cat "$CRON_FILE" 2>/dev/null)" != "$CRON_LINES" ]; then
  # cron passes over a name that begins with a dot, and notices the rename by the time of its folder.
  draft=${CRON_FILE%/*}/.${CRON_FILE##*/}
  echo "$CRON_LINES" >"$draft" && mv "$draft" "$CRON_FILE" || exit
fi
run_as_web_user "$(printf 'EXPORTS=%q\n%s' "$exports" "$SYNC_SCRIPT")"
