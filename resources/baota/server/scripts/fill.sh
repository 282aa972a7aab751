#!/bin/bash
# Copies what TO lacks of FROM, and overwrites nothing.
# Inputs: FROM TO
[ -e "$FROM" ] || exit 0
[ -d "${TO%/*}" ] || { mkdir -p "${TO%/*}"; chown www:www "${TO%/*}"; }
shopt -s dotglob nullglob
fill() {
  local entry
  if [ -d "$1" ] && [ -d "$2" ]; then
    [ "$1" -ef "$2" ] || for entry in "$1"/*; do
      if [ ! -L "$entry" ] || [ ! -e "$2/${entry##*/}" ]; then fill "$entry" "$2/${entry##*/}"; fi
    done
  elif [[ $2 =~ -(wal|shm|journal)$ ]] && [ -e "${2%-*}" ]; then
    : # SQLite would replay another database's log into the one that is there.
  elif [ -e "$1" ] && [ ! -e "$2" ] && [ ! -L "$2" ]; then
    # The copy is made under another name, so that nobody meets half a file.
    part=${2%/*}/.hostkit-part
    rm -rf "$part"
    cp -RpL "$1" "$part" 2>/dev/null || { rm -rf "$part"; cp -a "$1" "$part"; }
    chown -hR www:www "$part"
    mv -T "$part" "$2"
  fi
}
fill "$FROM" "$TO"
