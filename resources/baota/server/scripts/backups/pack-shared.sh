#!/bin/bash
# Inputs: FILE
. backups/shared-lib.sh

new_scratch && pack_to "$FILE"
