from availkit.publications.printed import tables


def test_the_off_times_of_appendix_e_round_to_those_of_table_4_b():
    variates = sorted(100 * time for time in tables()["mccahon1980/E"].column("off time"))
    printed = tables()["mccahon1980/4-B"].column("off time")[:40]
    unlike = [b for e, b in zip(variates, printed, strict=True) if abs(e - b) > 0.005 + 1e-12]
    assert unlike == [208.02]  # Row 13 of the appendix has a damaged last digit.
