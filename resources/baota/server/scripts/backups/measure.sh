#!/bin/bash
# Inputs: FILE
stat -c %s "$FILE" && sha256sum <"$FILE"
