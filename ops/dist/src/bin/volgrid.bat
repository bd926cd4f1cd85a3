@echo off
rem Runs volgrid from the unpacked archive. Options for Java go in VOLGRID_JAVA_OPTIONS or JAVA_TOOL_OPTIONS.
setlocal

set "java=java"
if defined JAVA_HOME if exist "%JAVA_HOME%\bin\java.exe" set "java=%JAVA_HOME%\bin\java.exe"

set "jars=%~dp0..\lib\*"
for %%c in ("" bench chaos roll completion help -h --help) do if "%~1"=="%%~c" set "jars=%~dp0..\lib\*;%~dp0..\lib\lab\*"

"%java%" -XX:+DisplayVMOutputToStderr %VOLGRID_JAVA_OPTIONS% -cp "%jars%" io.volgrid.ops.cli.Volgrid %*
exit /b %errorlevel%
