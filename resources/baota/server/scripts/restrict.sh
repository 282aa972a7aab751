#!/bin/bash
# Inputs: OWNER MODE PATHS
chown -h "$OWNER:$OWNER" "${PATHS[@]}"
chmod "$MODE" "${PATHS[@]}"
