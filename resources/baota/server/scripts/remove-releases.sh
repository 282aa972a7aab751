#!/bin/bash
# Deletes our releases that are not KEPT, for good, and prints those that it leaves because a process holds their lock.
# Inputs: RELEASES OUR_NAMES KEPT
cd "$RELEASES" 2>/dev/null || exit 0
for name in *; do
  [[ $name =~ $OUR_NAMES && " ${KEPT[*]} " != *" $name "* && -d $name && ! -L $name ]] || continue
  exec 7<"$name"
  flock -n 7 || { [[ $name == staging-* ]] || echo "$name"; continue; }
  # Under this name, a later run removes what is left if the deletion is cut short.
  aside=staging-$(od -An -N8 -tx1 /dev/urandom | tr -d ' ')
  mv -T "$name" "$aside"
  # The panel makes a root's .user.ini immutable.
  { rm -rf --one-file-system "$aside" || { chattr -R -i "$aside" || :; rm -rf --one-file-system "$aside"; }; } >/dev/null 2>&1 &
done
# A large release takes seconds to delete, and nothing needs to wait for that.
for _ in 1 2 3 4 5; do [ -z "$(jobs -r)" ] || sleep 0.01; done
