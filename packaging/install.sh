#!/bin/sh
# Sets blinkbus up as a system service, and nothing for any user. Running it again does no harm.
PATH=$PATH:/usr/local/sbin:/usr/local/bin
exec "$(dirname "$(realpath "$0")")/../bin/blinkbus" setup --yes --no-user "$@"
