#!/bin/bash
# Inputs: SOURCE_FILE
. backups/lib.sh
. backups/shared-lib.sh

unpack() { new_scratch && gzip -dc "$1" | shared_data unpack; }

check() { unpack "$SOURCE_FILE"; }
save() { pack_to "$SAVED_FILE"; }
apply() { shared_data apply; }
put_back() { unpack "$SAVED_FILE" && apply; }

restore
