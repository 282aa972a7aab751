#!/bin/bash
# Fails if the site's user cannot run a program, and with 3 if cron's folder cannot be written.
# Inputs: NEEDS_CRON
runuser -u www -- bash -c 'env true' </dev/null || exit 1
[ "$NEEDS_CRON" = false ] || { : >"/etc/cron.d/.hostkit-$$" && rm "/etc/cron.d/.hostkit-$$"; } || exit 3
