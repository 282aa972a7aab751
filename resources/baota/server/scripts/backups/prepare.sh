#!/bin/bash
# A command that was interrupted leaves its folder, so old ones go now.
# Inputs: HOME_FOLDER WORK_FOLDER
chown root "$HOME_FOLDER"
chmod 700 "$HOME_FOLDER"
find "$HOME_FOLDER" -maxdepth 1 -name 'work-*' -mtime +1 -exec rm -rf {} +
mkdir -p "$WORK_FOLDER" "$HOME_FOLDER/saved"
