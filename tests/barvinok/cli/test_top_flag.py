"""`barvinok ehrhart --top`. The segment from 0 to 2t/7 has 2t/7 + 1 - (2t mod 7)/7 points."""

import pytest

SEGMENT = "x >= 0, 7x <= 2"


def test_text(run):
    assert run("ehrhart - --top 1", SEGMENT).out == "t**1: 2/7\n"
    assert (
        run("ehrhart - --top 5 --dilation 3", SEGMENT).out
        == "t**1: 2/7\nt**0: 1 - 1/7*Mod(2*t, 7)\n2/7 1/7\n"
    )
    assert run("ehrhart - --top 1 --weight x/2", SEGMENT).out == "t**2: 1/49\n"
    assert run("ehrhart - --top 2 --interior", "0 <= x <= 1").out == "t**1: 1\nt**0: -1\n"
    assert run("ehrhart - --top 2", "1 <= x <= 0").out == "0\n"


def test_json_and_latex(run):
    fields = run("ehrhart - --top 2 --dilation 3 --json --latex", SEGMENT).json
    assert (fields["powers"], fields["step"], fields["values"]) == ([1, 0], "1", ["2/7", "1/7"])
    assert fields["coefficients"] == ["2/7", "1 - 1/7*Mod(2*t, 7)"]
    assert r"c_{0}(t) &= 1 - \frac{1}{7} \left((2 t) \bmod 7\right)" in fields["latex"]
    assert run("ehrhart - --top 2 --latex", SEGMENT).out == fields["latex"] + "\n"


def test_check(run):
    status, out, err = run("ehrhart - --top 1 --check", SEGMENT)
    assert (status, out) == (0, "t**1: 2/7\n") and err.startswith("checked: the patched sums")


def test_a_grading_and_many_files(run):
    assert run("ehrhart data/quadrant.latte --grading 2,3 --top 1").out == "t**1: 1/6\n"
    assert run("ehrhart data/triangle.latte data/triangle.latte --top 2").out == "t**2: 9/2\tt**1: 9/2\n" * 2


@pytest.mark.parametrize(
    "flags",
    [
        "--top 0",
        "--top 1 --terms 3",
        "--top 1 --quasipolynomial",
        "--top 1 --route dual",
        "--top 1 --backend algebraic",
        "--top 1 --estimate",
        "--top 1 --grading 1",
    ],
)
def test_refusals_take_one_line(run, flags):
    status, out, err = run(f"ehrhart - {flags}", SEGMENT)
    assert (status, out, err.count("\n")) == (2, "", 1)


def test_a_refused_checkpoint_leaves_no_folder(run, tmp_path):
    assert run(f"ehrhart - --top 1 --checkpoint {tmp_path}/saved", SEGMENT).status == 2
    assert list(tmp_path.iterdir()) == []
