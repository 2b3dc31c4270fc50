"""Describes the installed availkit as users' programs see it.

`python tests/released/surface.py`, run by a released version, writes the pins beside this file.
"""

import inspect
import json
import pkgutil
import re
import shlex
import tempfile
from contextlib import chdir
from importlib import import_module
from pathlib import Path

import click
from click.testing import CliRunner

from availkit.cli import main

HERE = Path(__file__).parent
FILES = {
    "cycles.csv": "up (h),down (min)\n556,18\n1668,200\n68,24\n1028,91\n711,115\n90,7\n",
    "log.csv": "site,kind,start,end\n"
    "a,fault,2026-01-05 08:00,2026-01-05 09:30\nb,fault,2026-01-09 10:00,2026-01-09 10:20\n"
    "a,planned,2026-02-11 22:15,2026-02-12 01:00\nb,fault,2026-03-02 13:00,2026-03-02 13:20\n"
    "a,fault,2026-05-19 04:40,2026-05-19 08:10\nb,fault,2026-06-01 00:00,2026-06-01 07:00\n",
    "lives.csv": "lot,time,event\nx,2,1\nx,3,0\nx,5,1\ny,8,1\ny,4,1\ny,9,0\n",
}
COMMANDS = """\
estimate --example palletizer --method all --at 24,168 --target 99.9%
estimate cycles.csv --method bayes,mle --up-shape 2 --at 100 --level 0.9 --side lower
estimate cycles.csv --method jackknife,lognormal-jackknife --winsorize 1
estimate --example park --method jackknife --group-size 2 --biweight
estimate cycles.csv --prior-mtbf 1000h --prior-mttr 90min --prior-failures 5
estimate --prior-gamma 2,2000,3,20
estimate log.csv --by site --exclude kind=planned --method mle
survival --example kuo-censored --method all --at 6,8 --censoring-mean 20
survival lives.csv --by lot --method kaplan-meier,dirichlet --prior-mean 10
rank --example mccahon-decision --weights 4,4,0.5,1,0.5
rank --example mccahon-decision --entropy --method topsis
simulate --situation D --method bayes,mle,jackknife,moments --replications 300
simulate --up weibull:mean=900,shape=2 --down 90 --at 200 --method mle --replications 200
compare avgv --values 0.91,0.88,0.95
compare meth4 --failures 1,2 --censorings 2,3 --t 2.5
legacy kuo1981-survival
examples
estimate missing.csv
estimate cycles.csv --level 95
estimate cycles.csv --prior-failures 2
survival lives.csv --method ferguson
rank cycles.csv --weights 1
""".splitlines()
#: Their results are being corrected or extended, so only their keys are held.
KEYS_ONLY = """\
verify kuo1981/17
explain kuo1981
explain kuo1981/17
explain meth4
explain kuo1981/meth3-tie-order
compare
compare avgv --sweep 5
check-port avgv --describe
check-port avgv --cases 5 --function availkit.pyport.historic.kuo1981_summary:avgv
check-port avgv --cases 5 --function availkit.pyport.historic.kuo1981_summary:sort
""".splitlines()


def public_modules():
    names = ["availkit", "availkit.testing", "availkit.estimation"]
    for package in ("availkit.pyport", "availkit.wrappers"):
        found = pkgutil.walk_packages(import_module(package).__path__, f"{package}.")
        names += [m.name for m in found if "._" not in m.name and ".shims" not in m.name]
    return names


def parameters(function):
    """Each parameter as it is written, without its annotation."""
    empty = inspect.Parameter.empty
    return [
        ("*" if p.kind is p.KEYWORD_ONLY else "")
        + str(p.replace(annotation=empty, default=empty))
        + ("" if p.default is empty else f"={getattr(p.default, '__name__', p.default)!r}")
        for p in inspect.signature(function).parameters.values()
    ]


def names():
    """Every public name: with its parameters if it is a function or class, and otherwise None."""
    found = {}
    for module in map(import_module, public_modules()):
        exported, source = getattr(module, "__all__", ()), inspect.getsource(module)
        for name in exported or vars(module):
            member = getattr(module, name)
            is_own = getattr(member, "__module__", None) == module.__name__
            is_constant = re.search(rf"(?m)^[A-Z_, ]*\b{name}\b[A-Z_, ]*[:=]", source)
            if name.startswith("_") or not (is_own or is_constant or name in exported):
                continue
            path = f"{module.__name__}.{name}"
            is_error = inspect.isclass(member) and issubclass(member, Exception)
            is_callable = inspect.isfunction(member) or inspect.isclass(member)
            found[path] = parameters(member) if is_callable and not is_error else None
            for attribute, value in vars(member).items() if inspect.isclass(member) else ():
                if not attribute.startswith("_"):
                    is_method = inspect.isfunction(value)
                    found[f"{path}.{attribute}"] = parameters(value) if is_method else None
    return found


def flags():
    context = click.Context(main)
    return {
        name: sorted(
            flag
            for parameter in main.get_command(context, name).params
            if isinstance(parameter, click.Option)
            for flag in parameter.opts
        )
        for name in main.list_commands(context)
    }


def run(command):
    """A command's status, and its JSON or its message."""
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for name, text in FILES.items():
            Path(name).write_text(text)
        result = CliRunner().invoke(main, [*shlex.split(command), "--json"], catch_exceptions=False)
    output = result.stderr if result.exit_code == 2 else json.loads(result.stdout)
    return {"status": result.exit_code, "output": output}


def keys(document, path=""):
    if isinstance(document, list):
        return {key for item in document for key in keys(item, path)}
    items = document.items() if isinstance(document, dict) else ()
    return {
        found for key, item in items for found in {f"{path}/{key}"} | keys(item, f"{path}/{key}")
    }


def write(name, pins):
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in pins.items())
    (HERE / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    write("names", names())
    write("flags", flags())
    write("results", {command: run(command) for command in COMMANDS})
    write("keys", {command: sorted(keys(run(command))) for command in KEYS_ONLY})
