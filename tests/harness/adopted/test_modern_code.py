"""Derived types, allocatable and optional arguments, interfaces, and what is private."""

import json
from pathlib import Path

import pytest

pytestmark = [pytest.mark.fortran, pytest.mark.slow]

SOIL = """\
module soil
  implicit none
  private
  public :: drain
  type :: texture
    real(8) :: porosity, shares(2)
  end type
  type, extends(texture) :: layer
    real(8) :: depth
    logical :: frozen
    character(4) :: name
  end type
  type :: column
    integer :: n
    type(layer) :: top
    real(8), allocatable :: water(:), flux(:)
    real(8) :: unused(1000)
  end type
contains
  subroutine drain(c, rain)
    type(column), intent(inout) :: c
    real(8), intent(in) :: rain
    integer :: i
    real(8) :: room
    room = c%top%depth * c%top%porosity * c%top%shares(2)
    if (c%top%frozen .or. c%top%name == 'rock') room = 0
    allocate(c%flux(count(c%water > 0)))
    c%flux = pack(c%water, c%water > 0) * room
    do i = 1, c%n
      c%water(i) = c%water(i) + rain
    end do
  end subroutine
end module
"""
DRAIN = """
    def drain(c, rain):
        top = c["top"]
        room = top["depth"] * top["porosity"] * top["shares"][1]
        if top["frozen"] or top["name"] == "rock":
            room = 0.0
        flux = [w * room for w in c["water"] if w > 0]
        return {"water": [w + rain for w in c["water"]], "flux": flux}
    port = drain
"""


@pytest.fixture
def soil(draft, edit):
    settings = draft(SOIL, "drain", name="soil.f90")
    edit("it.toml", '["rock"]', '["rock", "clay"]')
    return settings


def test_a_nested_type_is_drafted_by_the_components_that_take_part(soil, check):
    assert soil["outputs"] == ["c%water", "c%flux"]
    top = [f"c%top%{name}" for name in ("porosity", "shares", "depth", "frozen", "name")]
    assert list(soil["arguments"]) == ["c%n", *top, "c%water", "rain"]
    assert soil["arguments"]["c%water"]["shape"] == ["c%n"]
    assert check(DRAIN)["weaknesses"] == []


def test_a_slip_in_a_component_is_shrunk_placed_replayed_and_recorded(soil, check, cli):
    slip = DRAIN.replace("[1]", "[0]")
    failure = check(slip)["failure"]
    assert len(failure["input"]["c"]["water"]) == 1
    assert failure["divergence"]["variable"] == "ROOM"
    given = ("--c", json.dumps(failure["input"]["c"]), "--rain", 1)
    assert cli("compare", "it.toml", *given, "--function", "port.py:port").exit_code == 1
    assert "room =" in cli("compare", "it.toml", *given, "--trace").stdout
    assert cli("compare", "it.toml", *given, "--builds").exit_code == 0
    assert cli("record", "it.toml").exit_code == 0
    Path("soil.f90").unlink()
    assert not check(slip)["passed"]
    assert not check(DRAIN.replace("w > 0", "w >= 0"))["passed"]
    assert check(DRAIN)["passed"]


def test_an_array_of_a_type_and_a_result_of_one(draft, check):
    source = """\
module pipes
  type pipe
    real(8) :: length, bore(2)
  end type
  type total
    real(8) :: volume
    integer :: widest
  end type
contains
  function summed(p) result(t)
    type(pipe), intent(in) :: p(:)
    type(total) :: t
    t = total(sum(p%length * p%bore(1)), maxloc(p%bore(2), 1))
  end function
end module
"""
    settings = draft(source, "summed", name="code.f90")
    assert (settings["outputs"], list(settings["sizes"])) == (["summed"], ["n"])
    port = """
        def port(p):
            ends = [one["bore"][1] for one in p]
            volume = sum(one["length"] * one["bore"][0] for one in p)
            return {"volume": volume, "widest": ends.index(max(ends)) + 1}
    """
    assert check(port)["passed"]
    assert not check(
        port.replace("ends.index(max(ends)) + 1", "len(p) - ends[::-1].index(max(ends))")
    )["passed"]


def test_a_procedure_outside_a_module_gets_its_interface(draft, check, edit):
    source = """\
subroutine rising(x, found, floor, step)
  real(8), intent(in) :: x(0:)
  integer, allocatable, intent(out) :: found(:)
  real(8), intent(in), optional :: floor
  integer, value :: step
  integer :: i
  found = pack([(i * step, i = 0, ubound(x, 1))], x > 0)
  if (present(floor)) found = pack([(i * step, i = 0, ubound(x, 1))], x > floor)
end
"""
    draft(source, "rising", name="code.f90")
    port = "port = lambda x, step, floor=0: [i * step for i, v in enumerate(x) if v > floor]"
    assert check(port)["passed"]
    assert not check(port.replace("> floor", "> 0"))["passed"]
    edit("it.toml", "\nfloor =", "\n# floor =")
    assert check(port.replace("> floor", "> 0"))["passed"]


def test_a_private_procedure_and_its_set_up(draft, check):
    source = """\
module vapour
  private
  public :: vapour_init
  real(8) :: latent
contains
  subroutine vapour_init(lv)
    real(8), intent(in) :: lv
    latent = 2 * lv
  end subroutine
  elemental function heat(q)
    real(8), intent(in) :: q
    real(8) :: heat
    heat = latent * q
  end function
end module
"""
    assert draft(source, "heat", name="code.f90")["setup"] == ["VAPOUR_INIT"]
    assert check("port = lambda lv, q: 2 * lv * q")["weaknesses"] == []


@pytest.mark.parametrize(
    ("opening", "closing"),
    [
        ("associate (all => col%lay); associate (l => all)", "end associate; end associate"),
        ("l => col%lay", ""),
    ],
)
def test_what_is_set_through_an_alias_is_an_output(draft, check, opening, closing):
    source = f"""\
module m
  type layer
    real(8) :: temp
  end type
  type column
    type(layer) :: lay(1)
    real(8) :: heat
  end type
contains
  subroutine cool(col)
    type(column), target :: col
    type(layer), pointer :: l(:)
    {opening}
    l(1)%temp = l(1)%temp / 2
    {closing}
    col%heat = 1
  end subroutine
end module
"""
    draft(source, "cool", name="code.f90")
    port = 'port = lambda col: {"col": {"heat": 1, "lay": [{"temp": col["lay"][0]["temp"] / 2}]}}'
    assert check(port, "--cases", 20)["passed"]
    assert not check(port.replace("/ 2", "/ 3"), "--cases", 20)["passed"]


def test_a_component_that_nothing_sets_keeps_its_default_or_is_zero(describe, check):
    source = """\
module m
  type part
    real(8) :: weight = 2, spare
  end type
  type whole
    real(8) :: x = 1, other
    character(8) :: name
    type(part), allocatable :: parts(:)
    real(8), allocatable :: room(:)
  end type
contains
  subroutine twice(s)
    type(whole), intent(inout) :: s
    s%x = s%parts(1)%weight * s%x
  end subroutine
end module
"""
    settings = """
    routine = "twice"
    outputs = ["s"]
    [arguments]
    "s%x" = { min = 1.0, max = 2.0 }
    "s%parts" = { shape = [1] }
    "s%room" = { shape = [3] }
    """
    describe(source, settings, "code.f90")
    port = """
    rest = {"other": 0, "name": "", "parts": [{"weight": 2, "spare": 0}], "room": [0, 0, 0]}
    def port(s): return {"s": {**rest, "x": 2 * s["x"]}}
    """
    assert check(port, "--cases", 20)["passed"]


def test_an_object_with_private_components_comes_from_its_set_up(draft, check):
    source = """\
module filters
  type lag
    private
    real(8) :: gain, last = 0
  contains
    procedure :: step
  end type
contains
  subroutine lag_init(self, gain)
    type(lag), intent(out) :: self
    real(8), intent(in) :: gain
    self%gain = gain
  end subroutine
  subroutine step(self, x, y)
    class(lag), intent(inout) :: self
    real(8), intent(in) :: x
    real(8), intent(out) :: y
    y = self%gain * x + self%last
    self%last = x
  end subroutine
end module
"""
    settings = draft(source, "step", name="code.f90")
    assert (settings["setup"], "sequence" in settings) == (["LAG_INIT"], True)
    port = "xs = [0.0]\nport = lambda gain, x: xs.append(x) or gain * x + xs[-2]"
    assert check(port, "--cases", 40)["weaknesses"] == []


def test_a_callback_takes_its_parameters_from_its_interface(draft, check, edit):
    source = """\
module models
  abstract interface
    subroutine model(x, f)
      real(8), intent(in) :: x(:)
      real(8), intent(out) :: f
    end subroutine
  end interface
end module
module probing
contains
  subroutine odd_ones(fun, x, f)
    use models, only: model
    procedure(model) :: fun
    real(8), intent(in) :: x(:)
    real(8), intent(out) :: f
    call fun(x(::2), f)
  end subroutine
end module
"""
    assert draft(source, "odd_ones", name="code.f90")["arguments"]["fun"] == {"callback": "?"}
    Path("fun.py").write_text("def top(x):\n    return max(x)\n")
    edit("it.toml", 'callback = "?"', 'callback = "fun.py:top"')
    assert check("port = lambda x, fun: fun(x[::2])")["passed"]
    assert not check("port = lambda x, fun: fun(x)")["passed"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("c = { min = 0, max = 1 }", 'give values to its components, as in "c%n"'),
        ('"c%top%dpeth" = { value = 1 }', "did you mean"),
        ('"c%flux" = { value = 1 }', "give it a shape"),
        ('"c%unused" = { value = 1, shape = [1001] }', "has room for 1000"),
    ],
)
def test_a_mistake_in_a_component_is_named(describe, cli, line, cause):
    toml = f'routine = "drain"\noutputs = ["c%n"]\n[arguments]\nrain = {{ value = 1 }}\n{line}'
    result = cli("check-port", describe(SOIL, toml, "soil.f90"), "--describe")
    assert result.exit_code == 2
    assert "it.toml, line 7" in result.stderr
    assert cause in " ".join(result.stderr.split()).lower()


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ("lower_bounds = [0, 0]", "must list as many"),
        ("lower_bounds = [0.5]", "must list whole numbers"),
        ('lower_bounds = ["n/2"]', "may have only"),
        ('lower_bounds = ["-x"]', "single whole number"),
    ],
)
def test_lower_bounds_that_do_not_fit_are_refused(cli, describe, entry, cause):
    source = "function f(x, c)\nreal, allocatable :: c(:)\nf = x*c(0)\nend\n"
    arguments = f"x = {{ value = 1.0 }}\nc = {{ value = 1.0, shape = [2], {entry} }}\n"
    describe(source, f'routine = "F"\noutputs = ["f"]\n[arguments]\n{arguments}', "code.f90")
    assert cause in cli("check-port", "it.toml", "--describe").stderr
