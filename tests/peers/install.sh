#!/bin/sh
# Installs peers, where that can be done. The tests name what is still missing afterwards.
# Usage: install.sh PYTHON FOLDER, with a line "REGISTRY PEER PACKAGE..." for each on standard input.
set -f
python=$1
folders=$2

debian() {
    [ "$(id -u)" = 0 ] || sudo="sudo -n"
    if ! command -v apt-get >/dev/null || ! $sudo true 2>/dev/null; then
        echo "Tests that need these Debian packages will be skipped. To run them too:"
        echo "    sudo apt-get install $*"
        return
    fi
    echo "Installing the real servers and the browser that the tests run against: $*"
    echo "(Debian may start some of them as services. The tests start their own, on loopback.)"
    $sudo apt-get update -qq
    # Without recommended packages, so that a list that leans on them fails on every machine alike.
    $sudo env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --yes --no-install-recommends "$@" >/dev/null ||
        echo "The installation failed."
}

in_folder() {
    registry=$1 peer=$2
    shift 2
    case $registry in
        conda-forge) installer=micromamba ;;
        npm) installer=npm ;;
        pypi) installer=$python ;;
    esac
    if ! command -v "$installer" >/dev/null; then
        echo "Tests that need $peer will be skipped. To run them too, install $installer."
        return
    fi
    mkdir -p "$folders"
    folder=$(cd "$folders" && pwd -P)/${peer:?}
    echo "Installing $* from $registry in $folders/$peer"
    rm -rf "$folder"
    if case $registry in
        conda-forge)
            micromamba create --yes --quiet --prefix "$folder" \
                --override-channels --channel conda-forge "$@" ;;
        npm)
            npm install --prefix "$folder" --loglevel error \
                --ignore-scripts --no-audit --no-fund --no-package-lock --no-update-notifier "$@" ;;
        pypi)
            # Compiling takes half of the time, and most of these modules are never imported.
            "$python" -m venv --without-pip "$folder" &&
                "$python" -m pip --python "$folder/bin/python" install \
                    --quiet --disable-pip-version-check --no-compile "$@" ;;
    esac >/dev/null; then
        echo "$*" >"$folder/packages.txt"
    else
        echo "The installation of $peer failed."
    fi
}

wanted=$(cat)
from() {
    echo "$wanted" | while read -r registry peer packages; do
        [ "$registry" = "$1" ] || continue
        if [ "$1" = debian ]; then debian $packages; else in_folder "$1" "$peer" $packages; fi </dev/null
    done
}

# The registries are asked side by side. npm waits for Debian, which may have to install it.
from conda-forge &
from pypi &
from debian
from npm
wait
