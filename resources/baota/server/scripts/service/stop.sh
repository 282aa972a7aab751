#!/bin/bash
# Runs as the site's user.
# Inputs: FOLDER RELEASE_FOLDER GRACE_SECONDS
. lib/supervised.sh

cd "$FOLDER" 2>/dev/null && stop_supervised "$RELEASE_FOLDER" "$GRACE_SECONDS"
exit 0
