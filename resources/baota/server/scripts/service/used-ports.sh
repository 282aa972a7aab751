#!/bin/bash
# Prints each port that a socket has, in hexadecimal.
cat /proc/net/tcp /proc/net/tcp6 2>/dev/null | cut -c 1-50 | grep -o ':[0-9A-F]\{4\} ' | sort -u
exit 0
