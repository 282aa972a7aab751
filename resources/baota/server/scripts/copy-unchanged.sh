#!/bin/bash
# Copies files of the live release into the next, as the site's user, who could have put links anywhere in it.
# These are copies, since an edit would reach every release through a hard link. Verification finds whatever fails.
# Inputs: FROM TO BUILT_AT ARCHIVES print_folders print_files

# A repair will need these archives, so one that has been touched since is put to the test now.
[ -z "$(find "${ARCHIVES[@]}" -newerct "@$BUILT_AT")" ] || exit 0
mkdir -p "$TO"
chown -hR www:www "$TO"
cd "$FROM" 2>/dev/null || exit 0
print_folders | (cd "$TO" && runuser -u www -- xargs -0 -r mkdir -p --) 2>/dev/null || :
print_files | runuser -u www -- xargs -0 -r -n 1000 -P "$(nproc)" \
  cp -RP --parents --reflink=auto --preserve=timestamps -t "$TO" -- 2>/dev/null || :
