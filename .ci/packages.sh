#!/bin/bash
# packages.sh check|install JOB...: names, or installs, the packages of packages.txt that those
# jobs need and this machine lacks.
set -euo pipefail

action=$1
shift
jobs=" $* "

present() {
    local package=$1 probe=$2 python=/usr/bin/python3
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] && return
    [[ -x $python ]] || python=python3
    case $probe in
    '') return 1 ;;
    *.h) echo "#if !__has_include(<$probe>)"$'\n#error\n#endif' |
        ${CC:-cc} ${CPPFLAGS:-} -E - &>/dev/null ;;
    python:*) "$python" -c "import ${probe#python:}" &>/dev/null ;;
    *) command -v "$probe" >/dev/null ;;
    esac
}

missing=()
while read -r job package probe; do
    if [[ $jobs == *" $job "* && " ${missing[*]} " != *" $package "* ]] &&
        ! present "$package" "$probe"; then
        missing+=("$package")
    fi
done <"$(dirname "$0")/packages.txt"
((${#missing[@]})) || exit 0

give_up() {
    echo "These Debian packages are missing: ${missing[*]}" >&2
    echo "$1" >&2
    echo "  apt-get update && apt-get install --no-install-recommends ${missing[*]}" >&2
    exit 1
}

[[ $action == install ]] || give_up "'make demo' installs them; or run, as root:"
command -v apt-get >/dev/null || give_up "There is no apt-get here. Install what corresponds to:"
as_root=(env DEBIAN_FRONTEND=noninteractive)
if ((EUID != 0)); then
    command -v sudo >/dev/null || give_up "There is no sudo here. Run, as root:"
    as_root=(sudo "${as_root[@]}")
fi
echo "Installing missing Debian packages: ${missing[*]}" >&2
# One unreachable source fails the update, though the others may hold all that is needed.
"${as_root[@]}" apt-get -qq update || echo "apt-get update failed; going on with its old lists." >&2
"${as_root[@]}" apt-get -qq -y -o DPkg::Lock::Timeout=120 install --no-install-recommends \
    "${missing[@]}" >/dev/null
