#!/bin/sh
# Installs the Debian packages named as arguments, where that can be done.
[ $# -gt 0 ] || exit 0
[ "$(id -u)" = 0 ] || sudo="sudo -n"
if ! command -v apt-get >/dev/null || ! $sudo true 2>/dev/null; then
    echo "Tests that need these Debian packages will be skipped. To run them too:"
    echo "    sudo apt-get install $*"
    exit 0
fi
echo "Installing the real servers and the browser that the tests run against: $*"
echo "(Debian may start some of them as services. The tests start their own, on loopback.)"
# What is still missing afterwards is named by the tests that need it.
$sudo apt-get update -qq
# Without recommended packages, so that a list that leans on them fails on every machine alike.
$sudo env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq --yes --no-install-recommends "$@" >/dev/null ||
    echo "The installation failed."
