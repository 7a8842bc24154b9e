@echo off
rem GiD runs this in the project's folder, with its name, that folder and the problem type's.
rem OutputFile: %1.log
rem WarningFile: %1.wrn
rem ErrorFile: %1.err
set PYTHON=python
rem GiD points these at its own Python.
set PYTHONHOME=
set PYTHONPATH=
rem cmd keeps the quotes round a name with blanks. GiD's interpreter may not know how to drop them.
set NAME=%~1
if not exist "..\%NAME%.gid" set NAME=%1
if exist "%NAME%.log" del "%NAME%.log"
rem calsef removes this file if it succeeds.
echo calsef did not finish.> "%NAME%.err"
if not exist "%NAME%.dat" goto solve
rem The first deck that is replaced may be a legacy one, which cannot be written again.
if exist "%NAME%.cal.old" goto replace
if exist "%NAME%.cal" rename "%NAME%.cal" "%NAME%.cal.old"
:replace
if exist "%NAME%.cal" del "%NAME%.cal"
rename "%NAME%.dat" "%NAME%.cal"
:solve
%PYTHON% -P -X utf8 -m gidcompat.calsef_cli -- "%NAME%.cal" 2> "%NAME%.stderr"
if not exist "%NAME%.err" goto done
type "%NAME%.stderr" > "%NAME%.err"
echo calsef did not finish.>> "%NAME%.err"
if exist "%NAME%.log" goto done
echo If gidcompat or Python has moved, install this problem type again.>> "%NAME%.err"
if exist "%NAME%.post.res" rename "%NAME%.post.res" "%NAME%.post.res.old"
if exist "%NAME%.post.bin" rename "%NAME%.post.bin" "%NAME%.post.bin.old"
if exist "%NAME%.post.h5" rename "%NAME%.post.h5" "%NAME%.post.h5.old"
if exist "%NAME%.post.lst" rename "%NAME%.post.lst" "%NAME%.post.lst.old"
if exist "%NAME%.flavia.res" rename "%NAME%.flavia.res" "%NAME%.flavia.res.old"
:done
if exist "%NAME%.stderr" del "%NAME%.stderr"
