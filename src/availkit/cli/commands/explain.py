"""availkit explain: a routine, a table or an entry of the errata, in short."""

import click

from availkit.cli.options import json_option, seed_option
from availkit.cli.terminal import print_json


@click.command("explain")
@click.argument("name", required=False)
@seed_option
@json_option
def command(name: str | None, seed: int, as_json: bool) -> None:
    """Explain a publication, table, routine or known error.

    With no NAME, this lists the five publications. With a publication's name, such as kuo1981, it
    lists that publication's tables, its Fortran routines and its errata (the errors and gaps that
    we found in it). Any name in those lists can be explained in turn, and so can a TOML file that
    describes your own Fortran.

    An erratum's name may be given without its publication, as in integration-limit, if only one
    publication has an erratum of that name.

    \b
    Examples:
      availkit explain meth4
      availkit explain kuo1981/17
      availkit explain mccahon1980/integration-limit
    """
    from availkit.cli.views import explain as view
    from availkit.publications.names import find
    from availkit.publications.printed import publications
    from availkit.routine_names import find_subject, is_description
    from availkit.wrappers.programs import PROGRAMS

    subject: view.Explained
    if name is None:
        subject = None
    elif is_description(name) or (name in PROGRAMS and name not in publications()):
        subject = find_subject(name)
    else:
        subject = find(name)
    document = view.document(subject, seed)
    if as_json:
        print_json(document)
    else:
        view.print_document(document)
