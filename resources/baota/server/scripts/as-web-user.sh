#!/bin/bash
# Root must not read pids or paths from a folder of the site's user, who could then steer what root does.
# Inputs: WEB_USER_SCRIPT
# shellcheck disable=SC2016 # The inner shell expands these.
printf %s "$WEB_USER_SCRIPT" | runuser -u www -- bash -c 'script=$(cat); exec </dev/null; eval "$script"'
