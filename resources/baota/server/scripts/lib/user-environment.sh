#!/bin/bash
# Inputs: PHP_BIN

# Sets the array `user_environment`. PATH has the site's own PHP first, and the newest Node of the panel's manager last.
find_user_environment() {
  local node_bin locales language
  node_bin=$(find /www/server/nodejs/v*/bin -maxdepth 0 2>/dev/null | sort -V | tail -n 1)
  # CentOS 7 has no C.UTF-8, and with a locale that does not exist, programs fall back to ASCII.
  locales=$(locale -a 2>/dev/null)
  for language in 'C' 'en_US' '[a-z_]*'; do
    language=$(grep -im 1 "^$language\.utf-\?8$" <<<"$locales") && break
  done
  language=${language:-C.UTF-8}
  # shellcheck disable=SC2034 # The script that includes this one reads it.
  user_environment=(USER=www LOGNAME=www "LANG=${language%.*}.UTF-8"
    "PATH=${PHP_BIN:+$PHP_BIN:}/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin${node_bin:+:$node_bin}")
}
