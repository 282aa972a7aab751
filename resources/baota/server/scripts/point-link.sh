#!/bin/bash
# Moves a link in one step.
# Inputs: LINK TARGET
mkdir -p "${LINK%/*}"
ln -sfT "$TARGET" "$LINK.new"
mv -T "$LINK.new" "$LINK"
