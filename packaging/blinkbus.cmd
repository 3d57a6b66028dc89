@echo off
setlocal
set DENO_NO_UPDATE_CHECK=1
"%~dp0deno.exe" run --allow-all --quiet --no-config --no-lock --node-modules-dir=manual "%~dp0node_modules\blinkbus-bundle\cli-main.js" %*
