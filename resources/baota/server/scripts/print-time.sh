#!/bin/bash
date +%s.%N
