import pytest
from IPython.core.error import UsageError

from availkit.cli.magic import load_ipython_extension


class Shell:
    def register_magic_function(self, function, kind, name):
        setattr(self, name, function)


def test_a_result_is_printed_and_bad_input_stops_the_notebook(capsys):
    shell = Shell()
    load_ipython_extension(shell)
    shell.availkit("explain 'meth3'")
    assert capsys.readouterr().out.startswith("meth3: ")
    with pytest.raises(UsageError, match="status 2"):
        shell.availkit("explain meth44")
    assert "did you mean meth4" in capsys.readouterr().out
