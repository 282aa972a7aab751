#!/bin/bash
# A command that outlives its run still holds this lock, so the site's next command waits for it.
exec 8>../commands.lock
flock 8
