#!/bin/sh
# Installs blinkbus as a system service, without setting up any user. It is safe to run again.
PATH=$PATH:/usr/local/sbin:/usr/local/bin
exec "$(dirname "$(realpath "$0")")/../bin/blinkbus" setup --yes --no-user "$@"
