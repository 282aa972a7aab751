#!/bin/bash
# A job's folder must stay until its result is read, so each job removes those of earlier runs.
chmod 700 ..
find .. -maxdepth 1 -name 'steps-*' -mmin +60 -exec rm -rf {} + 2>/dev/null
