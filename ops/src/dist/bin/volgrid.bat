@echo off
rem Runs volgrid from the unpacked archive. Options for Java go in JAVA_TOOL_OPTIONS.
setlocal

set "java=java"
if defined JAVA_HOME if exist "%JAVA_HOME%\bin\java.exe" set "java=%JAVA_HOME%\bin\java.exe"

"%java%" -XX:+DisplayVMOutputToStderr -cp "%~dp0..\lib\*" io.volgrid.ops.cli.Volgrid %*
exit /b %errorlevel%
