#!/bin/bash
# A user's file is imported as the database's own user, so that no statement in it can reach another database.
# Inputs: DATABASE OWN_USER OWN_PASSWORD SOURCE_FILE IS_OURS SERVER SAVE_SCRIPT
. backups/lib.sh
. lib/mysql-login.sh

umask 077
set -o pipefail
export HOME=$PWD PATH=$SERVER/mysql/bin:$PATH
TRUST=log_bin_trust_function_creators
strongest=own trusted=

# --binary-mode switches off the client's own commands, and with them its way to the shell.
sql_as() {
  "$program" --defaults-extra-file="$PWD/$1.cnf" --binary-mode --local-infile=0 --skip-force --comments \
    --max-allowed-packet=1G --default-character-set=utf8mb4 --batch --skip-column-names "${@:2}"
}

finish() {
  [ "$trusted" != 0 ] || sql_as root -e "SET GLOBAL $TRUST=0"
  rm -f own.cnf root.cnf
}
trap finish EXIT

check() {
  local password
  program=$(command -v mysql || command -v mariadb) || { echo "The server has no mysql client."; return 1; }
  gzip -t "$SOURCE_FILE" || return
  print_login "$OWN_USER" "$OWN_PASSWORD" >own.cnf
  if password=$(root_password 2>/dev/null </dev/null) && print_login root "$password" >root.cnf &&
    trusted=$(sql_as root -e "SELECT @@$TRUST OR NOT @@log_bin" 2>/dev/null); then
    strongest=root
  fi
  [ "$IS_OURS" = true ] ||
    charset=$(sql_as own --database="$DATABASE" -e "SELECT CONCAT(@@character_set_database, ' COLLATE ', @@collation_database)")
}

# It has a shell of its own, since bash ignores -e in a function whose result is tested.
save() {
  printf %s "$SAVE_SCRIPT" | bash -c 'script=$(cat); exec </dev/null; eval "$script"'
}

# A dump of ours drops and creates the database itself.
import_ours() {
  gzip -dc "$1" | sql_as "$strongest" >/dev/null
}

apply() {
  # With a binary log, only this lets a plain user create triggers and functions.
  [ "$trusted" != 0 ] || sql_as root -e "SET GLOBAL $TRUST=1"
  if [ "$IS_OURS" = true ]; then
    import_ours "$SOURCE_FILE"
  else
    sql_as own -e "DROP DATABASE \`$DATABASE\`; CREATE DATABASE \`$DATABASE\` CHARACTER SET $charset" &&
      { gzip -dc "$SOURCE_FILE" && printf '\nDELIMITER ;\nCOMMIT;\n'; } |
      sql_as own --database="$DATABASE" 2>&1 >/dev/null | { grep -a '^ERROR' || true; }
  fi
}

put_back() {
  import_ours "$SAVED_FILE"
}

restore
