"""SMT-LIB's commands and terms. The expected values follow the definitions of its theories Core and Ints."""

import pytest
from format_points import points
from set_brute_force import part_points, set_total

import barvinok
from barvinok import InputError, IntegerSet, LimitError, Polyhedron
from barvinok.formats import limits, parse

X = "(declare-const x Int) (assert (<= (- 4) x 4))\n"
BITS = "(declare-const a Bool) (declare-const b Bool) (declare-fun c () Bool)\n"


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("(assert (= (div x (- 3)) 1))", [-3, -2, -1]),
        ("(assert (= (div x (- 3)) (- 1)))", [3, 4]),
        ("(assert (= (mod x (- 3)) 2))", [-4, -1, 2]),
        ("(assert (= (div x 2 2) (div (- 1) 7)))", [-4, -3, -2, -1]),
        ("(assert ((_ divisible 3) (- x 1 1)))", [-4, -1, 2]),
        ("(assert (distinct x 0 (- 2 x) (* 2 2)))", [-4, -3, -1, 3]),
        ("(assert (> 3 (abs x) 1))", [-2, 2]),
        ("(assert (=> (> x -4) (> x -3) (> x 3)))", [-4, -3, 4]),
        ("(assert (let ((x 1) (y x)) (let ((x y) (y x)) (= x (+ y y)))))", [2]),
        ("(assert (and (let ((x 0)) (= x 0)) (> x 3)))", [4]),
        ("(define-fun f ((y Int)) Int (+ x y)) (assert (let ((x 3)) (= (f (f x)) 5)))", [1]),
        ("(define-fun p ((b Bool)) Bool (not b)) (define-const k Int 3) (assert (p (< x k)))", [3, 4]),
        ("(assert (! (> x 2) :named big :weight 2)) (assert (xor big (= |x| 3)))", [4]),
        ("(assert (forall ((b Bool) (y Int)) (=> (= y (ite b 2 3)) (> x y))))", [4]),
        ("(define-sort N () Int) (assert (exists ((y N)) (= (as x N) (* y 4))))", [-4, 0, 4]),
        ("(push) (declare-const y Int) (assert false) (pop 1) (assert (= x 1))", [1]),
        ("(assert (> x 2)) (push 2) (assert false) (pop 1) (assert (> x 3)) (pop 1)", [3, 4]),
        ("(reset) (declare-const x Int) (assert (= x 1)) (check-sat) (get-model) (exit) (assert false)", [1]),
        ('(set-info :source |a ; ( \n"|) (echo "a "" ) |") ; (\n(check-sat-assuming ((> x 3)))', [4]),
    ],
)
def test_values(script, expected):
    assert part_points(IntegerSet.parse(X + script).parts[0], 4) == [(x,) for x in expected]


@pytest.mark.parametrize(
    ("term", "count"),
    [("true", 8), ("(xor a b c)", 4), ("(= a b c)", 2), ("(distinct a b c)", 0), ("(ite a b (not c))", 4)],
)
def test_booleans(term, count):
    assert set_total(IntegerSet.parse(f"{BITS}(assert {term})"), 2) == count


def test_what_is_convex_is_a_polyhedron():
    assert Polyhedron.parse(X + "(assert (not (or (> (* 2 x) 3) (< x 0))))").vertices()[-1][0] * 2 == 3
    assert (
        len(points(Polyhedron.parse(BITS + "(assert (= (+ (ite a 1 0) (ite b 3 2) (ite (not c) 0 1)) 3))")))
        == 3
    )
    assert Polyhedron.parse("A title\n(declare-const |a b| Int) (assert (= (mod |a b| 2) 1))").names == (
        "a b",
    )
    assert IntegerSet.parse(X + "(assert (> (div x 2) 0))").names == ("x",)


def test_each_check_is_an_entry(tmp_path):
    path = tmp_path / "script.smt2"
    path.write_text(X + "(push 1) (assert (distinct x 0))\n(check-sat) (pop 1)\n(check-sat)\n(assert false)")
    first, second = barvinok.read_all(path)
    with pytest.warns(match="line 5 follows the last check-sat"):
        assert (first.line, set_total(first.read(), 4)) == (3, 8)
    assert (second.line, len(points(second.polyhedron()))) == (4, 9)


def test_long_chains():
    steps = "".join(f"(let ((y (+ y 1)) (p (and p (>= y {k - 1})))) " for k in range(2000))
    assert len(points(parse(f"{X}(assert (let ((y x) (p true)) {steps}p{')' * 2002}"))) == 6
    # Written out as cases, this would have 2^40 of them.
    steps = "(let ((y (ite (> y 0) (- y 1) (+ y 2)))) " * 40
    assert len(str(IntegerSet.parse(f"{X}(assert (let ((y x)) {steps}(= y 1){')' * 42}"))) < 10_000


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("(declare-const r Real)", "'Real' needs real numbers"),
        ("(assert (< x 1.5))", "real numbers"),
        ("(assert (< (/ x 2) 1))", "real numbers"),
        ("(declare-const v (_ BitVec 8))", "bit vectors"),
        ("(assert (= x (bv2nat #x0f)))", "bit vectors"),
        ("(declare-const v (Array Int Int))", "arrays"),
        ("(declare-fun f (Int) Int)", "has arguments"),
        ("(assert (= (* x x) 4))", "not linear"),
        ("(assert (= (mod 4 x) 0))", "not linear"),
        ("(assert (= (div x 0) 0))", "no fixed value"),
        ("(assert (= y 0))", "'y' has not been declared"),
        ("(assert x)", "sort Bool"),
        ("(assert (= x true))", "sort Int"),
        ("(assert (not true false))", "takes 1 argument"),
        ("(declare-const x Int)", "twice"),
        ("(define-fun f ((y Int)) Int (f y)) (assert (= (f 0) 0))", "calls itself"),
        ("(assert-soft (> x 0))", "'assert-soft' is not supported"),
        ("(pop 1)", "more levels"),
        ("(assert (> x\n 0)", "never closed"),
        ("(assert true))", "expected a command"),
    ],
)
def test_refusal(script, cause):
    with pytest.raises(InputError, match=cause) as caught:
        parse(X + script)
    assert caught.value.line == 2


def test_exponential_scripts_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "CLAUSES", 1000)
    monkeypatch.setattr(limits, "REPEATED_TERMS", 1000)
    doubled = "(let ((p (xor p (> x 1)))) " * 40
    calls = "".join(f"(define-fun f{k + 1} ((y Int)) Int (f{k} (f{k} y)))" for k in range(40))
    for script in (
        f"(assert (let ((p (> x 0))) {doubled}p{')' * 42}",
        f"(define-fun f0 ((y Int)) Int y) {calls} (assert (= (f40 x) 0))",
        "(check-sat)" * 1000,
    ):
        with pytest.raises(LimitError, match="limit of"):
            parse(X + script)
