#!/bin/bash
# Gives a tree to the site's user, with the modes of its source. The panel's unpacking sets its own.
# Inputs: ROOT FILE_MODE print_executable print_private print_private_executable
cd "$ROOT" 2>/dev/null || exit 0
find . ! -user www -exec chown -h www:www {} + , -type d ! -perm 755 -exec chmod 755 {} + , \
  -type f ! -perm "$FILE_MODE" -exec chmod "$FILE_MODE" {} +
# A file that is missing is for the verification to report.
print_executable | xargs -0 -r chmod -f 755 -- || :
print_private | xargs -0 -r chmod -f 600 -- || :
print_private_executable | xargs -0 -r chmod -f 700 -- || :
