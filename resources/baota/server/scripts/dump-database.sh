#!/bin/bash
# Inputs: DATABASE LOGIN_OPTIONS DUMP_FILE MYSQL_BIN TIME_LIMIT
umask 077
set -eo pipefail
trap 'rm -f login.cnf dump' EXIT
export HOME=$PWD PATH=$MYSQL_BIN:$PATH
printf %s "$LOGIN_OPTIONS" >login.cnf
program=$(command -v mysqldump || command -v mariadb-dump) || { echo "The server has no mysqldump."; exit 1; }
# The dump drops and creates the database itself, so that a restore also removes the tables that were made since.
timeout "$TIME_LIMIT" "$program" --defaults-extra-file="$PWD/login.cnf" \
  --single-transaction --quick --routines --triggers --events --hex-blob --no-tablespaces \
  --default-character-set=utf8mb4 --add-drop-database --databases -- "$DATABASE" | gzip >dump
[[ $(gzip -dc dump | tail -c 200) == *"-- Dump completed"* ]] || { echo "The dump breaks off."; exit 1; }
mkdir -p "${DUMP_FILE%/*}"
mv dump "$DUMP_FILE"
