import json

import click
import pytest

from availkit.cli import main

CONTEXT = click.Context(main)
SINGLE = [
    (name, option.opts[0])
    for name in main.list_commands(CONTEXT)
    for option in main.get_command(CONTEXT, name).params
    if isinstance(option, click.Option) and not (option.is_flag or option.multiple)
]
LIVES = "plant,lot,time\nn,1,2\nn,1,4\ns,1,6\ns,1,8\nn,2,10\n"


@pytest.mark.parametrize(("command", "flag"), SINGLE)
def test_no_option_drops_a_value(cli, command, flag):
    result = cli(command, flag, "1", f"{flag}=2")
    assert result.exit_code == 2
    assert f"{flag} can be given only once, and was given '1' and '2'" in result.stderr


def test_the_same_value_twice_loses_nothing(cli):
    once = cli("survival", "-", "--level", "0.9", stdin=LIVES)
    twice = cli("survival", "-", "--level", "0.9", "--level", "0.9", stdin=LIVES)
    assert (twice.exit_code, twice.stdout) == (0, once.stdout)


def test_lists_add_up(cli):
    apart = "--at 3 --at 7 --method kaplan-meier --method dirichlet"
    joined = "--at 3,7 --method kaplan-meier,dirichlet"
    first, second = (cli("survival", "-", *w.split(), stdin=LIVES) for w in (apart, joined))
    assert (first.exit_code, first.stdout) == (0, second.stdout)


def test_survival_groups_by_several_columns(cli):
    result = cli(
        "survival", "-", "--by", "plant", "--by", "lot", "--at", "3", "--json", stdin=LIVES
    )
    found = {row["group"]: row["estimate"] for row in json.loads(result.stdout)["results"]}
    assert found == {"n / 1": 0.5, "s / 1": 1, "n / 2": 1}
