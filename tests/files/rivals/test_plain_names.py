"""Machines and states under unknown headings, with plain words for values."""

import pytest

from tests.files.readers.test_logs import at
from tests.files.reading import advised, all_histories, history, refusal
from tests.files.rivals.test_row_kinds import table

STARTS = [0, 31, 90, 92, 170, 260, 305, 420, 423, 530, 700, 733]
KIT = ["Hoist North", "Baler", "Hoist South", "Dock leveller"]


def outages(heading, names, starts=STARTS):
    rows = ((names[n % len(names)], at(hour), at(hour + 5)) for n, hour in enumerate(starts))
    return table(f"{heading},start,end", rows)


def test_names_that_share_a_word_and_end_the_overlaps_may_be_machines():
    content = outages("kit", KIT)
    (warning,) = history(content).warnings
    found = all_histories(content, **advised(warning)[0])
    assert [one.down.sum() for one in found] == [15] * 4


@pytest.mark.parametrize(
    "content",
    [
        outages("cause", KIT),
        outages("xyz", ["Ola", "Kim", "Raj"]),
        outages("xyz", KIT, STARTS[:7]),
    ],
)
def test_one_sign_alone_makes_no_machines(content):
    assert not history(content).warnings


def changes(machines):
    rows = []
    for shift, name in enumerate(machines):
        for n, hour in enumerate([0, 31, 90, 170, 260, 305, 420, 530]):
            stop, reason = hour + shift * n, ("HELD", "ABORTED")[n % 3 == 0]
            rows += [(at(stop), name, reason), (at(stop + 5), name, "EXECUTE")]
    return table("t_stamp,cell,packml", sorted(rows))


@pytest.mark.parametrize("machines", [["Mazak"], ["Mazak", "Haas"]])
def test_a_value_that_every_second_row_returns_to_is_offered_as_up(machines):
    content = changes(machines)
    found = all_histories(content, **advised(refusal(history, content))[0])
    assert [one.down.sum() for one in found] == [40] * len(machines)
