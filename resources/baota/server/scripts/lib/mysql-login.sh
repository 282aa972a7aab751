#!/bin/bash

# The panel's own backup job reads it this way, and so it never leaves the server. The API's getKey is no choice:
# Baota then puts the password on a command line, and resets it if MySQL has another.
root_password() (
  cd "$SERVER/panel" && timeout 30 pyenv/bin/python -c '
import sys
sys.path[:0] = ["class", "class_v2"]
import public
print(public.M("config").where("id=?", (1,)).getField("mysql_root") or "")' | tail -n 1
)

# An option file keeps the password off the command line.
print_login() {
  local user=${1//\\/\\\\} password=${2//\\/\\\\}
  printf '[client]\nuser="%s"\npassword="%s"\n' "${user//\"/\\\"}" "${password//\"/\\\"}"
}
