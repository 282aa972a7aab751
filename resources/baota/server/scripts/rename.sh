#!/bin/bash
# Inputs: FROM TO
mv -T "$FROM" "$TO"
