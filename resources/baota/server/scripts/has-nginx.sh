#!/bin/bash
# Inputs: NGINX
[ -x "$NGINX" ]
