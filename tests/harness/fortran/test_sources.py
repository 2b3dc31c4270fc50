import pytest

from availkit.harness.fortran.reading.sources import SourceFile


def statements(text, name="a.f"):
    return SourceFile(name, text).statements


def test_fixed_form_cards():
    cards = [
        "C     Kommentar: größer",
        "   10 X = A +".ljust(72) + "SEQ00010",
        "*     between two cards",
        "     1    B ! why",
        "20\tY = 2;  Z = 3",
        "\t1 + 4",
    ]
    found = statements("\r\n".join(cards))
    assert [(s.label, s.code, s.first_line, s.last_line) for s in found] == [
        (10, "X=A+B", 2, 4),
        (20, "Y=2", 5, 6),
        (None, "Z=3+4", 5, 6),
    ]


def test_free_form_lines():
    text = "x = 'it''s ! &\n  &; here' // & ! why\n\n  y\n30 continue\n"
    found = statements(text, "a.F90")
    assert [s.text.split() for s in found] == [
        ["x", "=", "'it''s", "!", ";", "here'", "//", "y"],
        ["continue"],
    ]
    assert found[1].label == 30


def test_a_hollerith_constant_hides_its_quote():
    found = statements("   10 FORMAT (1X5HDON'T, I2)\n      REAL*8 H, A(2) ! why\n")
    assert [s.code for s in found] == ["FORMAT(1X5H~~~~~,I2)", "REAL*8H,A(2)"]


@pytest.mark.parametrize(
    ("text", "assigned"),
    [
        ("DO 10 I = 1.5", "DO 10 I"),
        ("DO 10 I = 1, 5", None),
        ("A(I, F(J)) = G(1, 2)", "A(I, F(J))"),
        ("IF(3) = 1", "IF(3)"),
        ("IF (A .EQ. 1) B = 1", None),
        ("REAL :: X = 1", None),
        ("CALL F(X = 1)", None),
        ("S(1:2) = 'A,B'", "S(1:2)"),
    ],
)
def test_assignments_are_told_from_their_look_alikes(text, assigned):
    assert statements(f"      {text}")[0].assigned == assigned


def test_a_one_line_if_has_a_condition_and_an_action():
    condition, action = statements("      IF (S .EQ. ')') X(I) = 1")[0].guarded
    assert (condition, action.assigned) == ("S .EQ. ')'", "X(I)")
    assert statements("      IF (X) 10, 20, 30")[0].guarded is None
    assert statements("      IF (X .GT. 0) THEN")[0].guarded is None


def test_units_and_what_they_execute():
    text = """\
      X = 1
      END
      DOUBLE PRECISION FUNCTION AREA(R, N)
      REAL FUNCTIONS(2), R(N)
      SQ(Z) = Z*Z
      R(N) = SQ(2.0)
      END
"""
    main, area = SourceFile("a.f", text).units
    assert (main.kind, area.kind, area.name, area.arguments) == (
        *("PROGRAM", "FUNCTION", "AREA"),
        ("R", "N"),
    )
    assert [s.text for s in area.executable] == ["R(N) = SQ(2.0)"]
    without = SourceFile("a.f", text).without_main_program()
    assert [(unit.name, unit.lines) for unit in without.units] == [("AREA", range(3, 8))]


def test_module_procedures_and_interfaces():
    text = """\
module m
  interface
    subroutine outside(x)
    end subroutine
  end interface
contains
  pure real(kind(1d0)) function f(x) result(y)
    y = x
  end function f
end module
"""
    module, function = SourceFile("m.f90", text).units
    assert (function.name, function.host, module.executable) == ("F", module, [])
