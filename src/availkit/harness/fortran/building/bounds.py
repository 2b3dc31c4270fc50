"""Making old sources fit for bounds checks."""

import re
from dataclasses import replace

from availkit.harness.fortran.reading.sources import SourceFile


def with_open_ended_arguments(source: SourceFile) -> SourceFile:
    """With X(*) for each argument X(1), which is how Fortran 66 said "of any length".

    Lines and columns stay as they are.
    """
    lines = source.text.split("\n")
    for unit in source.units:
        entries = (s.code.partition("(")[2] for s in unit.specification if s.code[:5] == "ENTRY")
        arguments = [*unit.arguments, *re.findall(r"[\w$]+", ",".join(entries))]
        names = "|".join(re.escape(name) for name in arguments if name != "*")
        declarator = re.compile(rf"(?i)(\b(?:{names})\s*\((?:[^()]*,)?\s*)1(\s*\))")
        # After a semicolon, X(1) may be an element.
        working = {statement.first_line for statement in unit.executable}
        declarations = (
            s for s in unit.specification if not s.assigned and s.last_line not in working
        )
        for statement in declarations if names else ():
            for number in range(statement.first_line - 1, statement.last_line):
                line = lines[number]
                # A continuation mark in column 6 may touch the name.
                margin = 6 if source.is_fixed_form and "\t" not in line[:6] else 0
                lines[number] = line[:margin] + declarator.sub(r"\1*\2", line[margin:])
    return replace(source, text="\n".join(lines))
