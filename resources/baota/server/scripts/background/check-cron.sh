#!/bin/bash
# Inputs: CRON_FILE CRON_LINES
[ "$(cat "$CRON_FILE" 2>/dev/null)" = "$CRON_LINES" ] || echo "cron-file missing"
