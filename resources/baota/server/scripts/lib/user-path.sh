#!/bin/bash
# Inputs: PHP_BIN

# The PATH of the site's user has the site's own PHP first, and the newest Node of the panel's manager last.
user_path() {
  local node_bin
  node_bin=$(find /www/server/nodejs/v*/bin -maxdepth 0 2>/dev/null | sort -V | tail -n 1)
  echo "${PHP_BIN:+$PHP_BIN:}/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin${node_bin:+:$node_bin}"
}
