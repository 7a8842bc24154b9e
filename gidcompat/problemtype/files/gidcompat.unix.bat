#!/bin/sh
# GiD runs this with the project's name, its folder and the problem type's folder.
# OutputFile: $1.log
# WarningFile: $1.wrn
# ErrorFile: $1.err
PYTHON=python3
# GiD points these at its own Python and libraries.
unset PYTHONHOME
export PYTHONPATH=
export LD_LIBRARY_PATH="$OLD_LD_LIBRARY_PATH"
cd "$2" || exit 2

set_aside() {
    old="$1.old"
    number=1
    while [ -e "$old" ]; do
        number=$((number + 1))
        old="$1.old$number"
    done
    [ ! -e "$1" ] || mv "$1" "$old"
}

rm -f "./$1.log"
# calsef removes this file if it succeeds.
echo "calsef did not finish." > "./$1.err"
if [ -f "./$1.dat" ]; then
    # The first deck that is replaced may be a legacy one, which cannot be written again.
    [ -e "./$1.cal.old" ] || set_aside "./$1.cal"
    mv -f "./$1.dat" "./$1.cal"
fi
said=$("$PYTHON" -P -X utf8 -m gidcompat.calsef_cli -- "$1" . "$3" 2>&1 > /dev/null)
status=$?
if [ -e "./$1.err" ]; then
    printf '%s\ncalsef did not finish.\n' "$said" > "./$1.err"
fi
if [ ! -e "./$1.log" ]; then
    echo "If gidcompat or Python has moved, install this problem type again." >> "./$1.err"
    for ending in post.res post.bin post.h5 post.lst flavia.res; do
        set_aside "./$1.$ending"
    done
fi
exit $status
