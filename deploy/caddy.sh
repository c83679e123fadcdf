#!/bin/sh
# Runs a Caddy command on the Caddyfile beside it, with SITE made from APP_DOMAIN.
url=${APP_DOMAIN:-localhost}
host=${url#*://}
# With a path in its site's address, Caddy would answer every other path with a blank page.
host=${host%%/*}

# The scheme that Offprint itself assumes.
case $url in
  *://*) scheme=${url%%://*} ;;
  *) case ${host%:*} in *.onion | *.i2p | localhost | 127.0.0.1) scheme=http ;; *) scheme=https ;; esac ;;
esac

SITE=$scheme://$host exec caddy "$@" --config "$(dirname "$0")/Caddyfile" --adapter caddyfile
