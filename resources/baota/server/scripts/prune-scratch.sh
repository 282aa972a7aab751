#!/bin/bash
# Inputs: STATE_FOLDER JOBS_FOLDER OTHERS
rm -rf "${STATE_FOLDER:?}"/staging-* "$STATE_FOLDER"/unlocked-* "$STATE_FOLDER/backup" "${JOBS_FOLDER:?}"/[0-9]* "${OTHERS[@]}"
