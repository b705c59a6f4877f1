"""Type a command, without the cost of a new process."""

import io
import shlex
import sys
from contextlib import redirect_stderr, redirect_stdout
from subprocess import CompletedProcess
from unittest.mock import patch

from hfsbench.cli.app import main
from hfsbench.plugin.files import forget_files


def typed(line):
    words = shlex.split(line)
    assert words[0] == "hfsbench"
    forget_files()  # A new process would know no plugin file of an earlier test.
    out, err, code = io.StringIO(), io.StringIO(), 0
    with patch.object(sys, "argv", words), redirect_stdout(out), redirect_stderr(err):
        try:
            main()
        except SystemExit as ending:
            code = ending.code
    return CompletedProcess(words, code, out.getvalue(), err.getvalue())
