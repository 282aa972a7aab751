#!/bin/bash
# Dumps as root, who alone may read every routine, and else as the database's own user.
# Inputs: DATABASE OWN_USER OWN_PASSWORD DUMP_FILE SERVER TIME_LIMIT
. lib/mysql-login.sh

umask 077
set -eo pipefail
trap 'rm -f login.cnf dump errors' EXIT
export HOME=$PWD PATH=$SERVER/mysql/bin:$PATH
deadline=$((SECONDS + TIME_LIMIT))
program=$(command -v mysqldump || command -v mariadb-dump) || { echo "The server has no mysqldump."; exit 1; }

# The dump drops and creates the database itself, so that a restore also removes the tables that were made since.
options=(--single-transaction --quick --routines --triggers --events --hex-blob --no-tablespaces
  --max-allowed-packet=1G --default-character-set=utf8mb4 --add-drop-database)
# A dump with GTIDs locks the whole server, and cannot be restored where it was made. MariaDB has no such option.
[[ $("$program" --help 2>&1) != *--set-gtid-purged* ]] || options+=(--set-gtid-purged=OFF)

dump_as() {
  local status=0
  print_login "$1" "$2" >login.cnf
  {
    timeout $((deadline > SECONDS ? deadline - SECONDS : 1)) \
      "$program" --defaults-extra-file="$PWD/login.cnf" "${options[@]}" --databases -- "$DATABASE" | gzip >dump
  } 2>errors || status=$?
  [ "$status" != 124 ] || echo "The dump ran out of time." >>errors
  return "$status"
}

status=0
if password=$(root_password 2>/dev/null </dev/null) && [ -n "$password" ]; then
  dump_as root "$password" || status=$?
  obstacle=$(grep -m 1 -E 'Access denied|when trying to connect' errors) || true
else
  obstacle="the panel did not give root's password."
fi
if [ -n "$obstacle" ]; then
  echo "Not as root: $obstacle"
  status=0
  dump_as "$OWN_USER" "$OWN_PASSWORD" || status=$?
fi
cat errors
[ "$status" = 0 ] || exit "$status"
[[ $(gzip -dc dump | tail -c 200) == *"-- Dump completed"* ]] || { echo "The dump breaks off."; exit 1; }
mkdir -p "${DUMP_FILE%/*}"
mv dump "$DUMP_FILE"
