# On Windows, Snakemake gives cmd.exe the path of Python without quotes, and that of a script without
# protecting & or %. So jobs would fail under "C:\Program Files", or in a folder such as "R&D".

from snakemake.script import PythonScript


def quote_script_commands():
    execute = PythonScript._execute_cmd

    def execute_quoted(script, command, **parts):
        if command == "{py_exec} {fname:q}":
            command = '"{py_exec}" "{fname}"'
            parts["fname"] = os.path.relpath(parts["fname"])
        return execute(script, command, **parts)

    PythonScript._execute_cmd = execute_quoted


if sys.platform == "win32":
    quote_script_commands()
