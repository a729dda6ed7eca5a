@echo off
rem For Windows: .\run.cmd runs the workflow, and .\run.cmd test the tests.
rem envs\launch.py lists the other commands. Set PYTHON to choose the interpreter.
setlocal

set "found=%~dp0.venv\Scripts\python.exe"
"%found%" -c "import pip" >nul 2>nul
if %errorlevel% equ 0 goto launch

rem tomllib came with Python 3.11.
if defined PYTHON (set "found=%PYTHON%") else set "found=python"
"%found%" -c "import tomllib" >nul 2>nul
if %errorlevel% equ 0 goto launch

set "found=py"
"%found%" -c "import tomllib" >nul 2>nul
if %errorlevel% equ 0 goto launch

echo steadyspec needs Python 3.11 or later. Install it, or set PYTHON to the path of python.exe. 1>&2
exit /b 1

:launch
"%found%" "%~dp0envs\launch.py" %*
exit /b %errorlevel%
