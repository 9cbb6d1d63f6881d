"""Follows a tutorial in the current folder, and fails where it is not true.

A fenced block whose info string ends in `file=PATH` is written to that file, and with `append=PATH`
to its end. In a `console` block, each `$` line is run, and every line after it must appear in its output, in order. A command must
succeed unless the tutorial shows an error or an unrealizable verdict.
"""

import os
import re
import subprocess
import sys
from pathlib import Path


def run(command: str, expected: list[str]) -> None:
    print(f"$ {command}", flush=True)
    if command.startswith("cd "):
        os.chdir(command[3:])
        return
    result = subprocess.run(command, shell=True, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    may_fail = any(line.startswith("error") for line in expected)
    if (result.returncode != 0) != may_fail:
        sys.exit(f"{result.stdout}\nunexpected exit code {result.returncode}")
    rest = result.stdout
    for line in (line.strip() for line in expected if line.strip() != "..."):
        if line not in rest:
            sys.exit(f"{result.stdout}\nthe output lacks: {line}")
        rest = rest[rest.index(line) + len(line):]


def follow(tutorial: str) -> None:
    for info, body in re.findall(r"^```(.*?)\n(.*?)^```$", tutorial, re.MULTILINE | re.DOTALL):
        if "file=" in info:
            path = Path(info.split("file=")[1])
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(body)
        elif "append=" in info:
            path = Path(info.split("append=")[1])
            path.write_text(path.read_text() + body)
        elif info == "console":
            for block in re.split(r"^\$ ", body, flags=re.MULTILINE)[1:]:
                command, *expected = block.splitlines()
                run(command, expected)


if __name__ == "__main__":
    follow(Path(sys.argv[1]).read_text())
