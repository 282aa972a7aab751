#!/bin/bash
# Describes each file and link that has changed since a time. It goes by ctime, which no copy or `touch` can set back.
# Inputs: ROOT SINCE
cd "$ROOT" 2>/dev/null || exit 0
find . ! -type d -newerct "@$SINCE" -printf '%p\0%y\0%s\0%T@\0%m\0%u\0%l\0' 2>/dev/null || :
