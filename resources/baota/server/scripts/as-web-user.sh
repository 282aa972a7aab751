#!/bin/bash
# Inputs: WEB_USER_SCRIPT
. lib/web-user.sh

run_as_web_user "$WEB_USER_SCRIPT"
