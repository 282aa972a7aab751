#!/bin/bash
# Inputs: print_paths
print_paths | xargs -0 -r rm -rf --
