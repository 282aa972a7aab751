#!/bin/bash
# Makes the folder of one process. It prints an error that names CRON_FILE if that cannot be written, and goes on.
# Inputs: FOLDER RELEASE_FOLDER SETTINGS ENVIRONMENT_FILE START_SCRIPT BOOT_SCRIPT CRON_FILE
set -e
[ -f "$SETTINGS.command" ] || { echo "The release's command is lost. Deploy its source again."; exit 1; }
mkdir -p "${FOLDER%/*}"
mkdir -m 700 "$FOLDER"
cd "$FOLDER"
umask 077
mkdir home
printf '#!/bin/bash\n%s' "$START_SCRIPT" >start.sh
printf %s "$BOOT_SCRIPT" >boot.sh
{ printf 'umask 022; cd %q || exit\n' "$RELEASE_FOLDER"; cat "$ENVIRONMENT_FILE" "$SETTINGS.command"; } >app.sh
chmod 700 start.sh
chown -R www:www .
umask 022
printf 'HOME=/\n@reboot www bash %s/boot.sh\n' "$FOLDER" >"$CRON_FILE" || :
