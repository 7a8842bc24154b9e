@echo off
rem GiD runs this in the project's folder, with its name, that folder and the problem type's.
rem OutputFile: %1.log
rem WarningFile: %1.wrn
rem ErrorFile: %1.err
set PYTHON=python
rem GiD points these at its own Python.
set PYTHONHOME=
set PYTHONPATH=
if exist "%1.log" del "%1.log"
rem calsef removes this file if it succeeds.
echo calsef did not finish.> "%1.err"
if not exist "%1.dat" goto solve
rem The first deck that is replaced may be a legacy one, which cannot be written again.
if exist "%1.cal.old" goto replace
if exist "%1.cal" rename "%1.cal" "%1.cal.old"
:replace
if exist "%1.cal" del "%1.cal"
rename "%1.dat" "%1.cal"
:solve
%PYTHON% -P -X utf8 -m gidcompat.calsef_cli -- "%1.cal" 2> "%1.stderr"
if not exist "%1.err" goto done
type "%1.stderr" > "%1.err"
echo calsef did not finish.>> "%1.err"
if exist "%1.log" goto done
echo If gidcompat or Python has moved, install this problem type again.>> "%1.err"
if exist "%1.post.res" rename "%1.post.res" "%1.post.res.old"
if exist "%1.post.bin" rename "%1.post.bin" "%1.post.bin.old"
if exist "%1.post.h5" rename "%1.post.h5" "%1.post.h5.old"
if exist "%1.post.lst" rename "%1.post.lst" "%1.post.lst.old"
if exist "%1.flavia.res" rename "%1.flavia.res" "%1.flavia.res.old"
:done
if exist "%1.stderr" del "%1.stderr"
