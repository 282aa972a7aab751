#!/bin/bash
# Inputs: FILE TEXT
rm -f "$FILE"
printf %s "$TEXT" >"$FILE"
chown -h www:www "$FILE"
