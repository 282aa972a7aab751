#!/bin/bash

# Root must not read pids or paths from a folder of the site's user, who could then steer what root does.
run_as_web_user() {
  # shellcheck disable=SC2016 # The inner shell expands these.
  printf %s "$1" | runuser -u www -- bash -c 'script=$(cat); exec </dev/null; eval "$script"'
}
