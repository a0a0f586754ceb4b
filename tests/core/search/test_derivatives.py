"""The tapes' values and derivatives against CasADi's, which shares no code with them."""

import random

import casadi
import numpy as np
import pyomo.core as pyo
import pytest

from core.model.first_order import first_order
from core.search.nlp import forms, tape
from core.search.nlp.translate import Piece

pytestmark = pytest.mark.quick

FREE = 4
# Each takes the library, and so many operands.
OPERATIONS = [
    (3, lambda _, *terms: sum(terms)),
    (2, lambda _, a, b: a * b),
    (2, lambda _, a, b: a / b),
    (2, lambda _, a, b: (a * a) ** b),
    (1, lambda _, a: -a),
    (1, lambda library, a: library.exp(a)),
    (1, lambda library, a: library.log(a)),
    (1, lambda library, a: library.sqrt(a)),
    *((1, lambda _, a, n=n: a**n) for n in (-1.5, 0.6, 2, 3, 8)),
]


def variables(count):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(count), initialize=1.0)
    return list(model.x.values())


def evaluated(rows, at, weights):
    """The rows, the Jacobian and the whole Hessian."""
    piece = Piece([(row, 0, 0) for row in rows], lambda variable: variable.index())
    form, column = piece.form, piece.columns
    work = np.zeros(form.tape.size)
    work[: len(piece.given)] = piece.given
    work[form.variables], work[form.weights] = np.array(at)[column], weights
    for part in range(3):
        tape.run(form.tape.steps, part, work)
    jacobian, hessian = np.zeros((len(rows), len(at))), np.zeros((len(at), len(at)))
    jacobian[form.jacobian[0], column[form.jacobian[1]]] = work[form.jacobian[2]]
    first, second = column[form.hessian[:2]]
    hessian[first, second] = hessian[second, first] = work[form.hessian[2]]
    return work[form.values], jacobian[:, :FREE], hessian[:FREE, :FREE]


@pytest.mark.parametrize("seed", range(40))
def test_a_random_expression(seed, monkeypatch):
    monkeypatch.setattr(forms, "_NODES_PER_STEP", [24, 1][seed % 2])  # the second is too little
    rng, ours = random.Random(seed), variables(FREE + 1)
    ours[FREE].fix()
    at, symbols = [rng.uniform(0.5, 2) for _ in ours], casadi.SX.sym("x", FREE + 1)
    terms = [*zip(ours, casadi.vertsplit(symbols), map(casadi.DM, at), strict=True)]
    terms.append((1.7, 1.7, casadi.DM(1.7)))
    while len(terms) < 50:
        count, function = rng.choice(OPERATIONS)
        mine, theirs, values = zip(*rng.choices(terms, k=count), strict=True)  # they may repeat
        value = function(casadi, *values)
        if 0.05 < abs(float(value)) < 20:
            terms.append((function(pyo, *mine), function(casadi, *theirs), value))
    outputs = [terms[0], terms[FREE], *terms[40:]]
    weights = [rng.gauss(0, 1) for _ in outputs]
    rows, free = casadi.vcat([term[1] for term in outputs]), symbols[:FREE]
    hessian = casadi.hessian(casadi.dot(casadi.DM(weights), rows), free)[0]
    expected = casadi.Function("f", [symbols], [rows.T, casadi.jacobian(rows, free), hessian])(at)
    found = evaluated([term[0] for term in outputs], at, weights)
    for mine, theirs in zip(found, expected, strict=True):
        np.testing.assert_allclose(mine, theirs.full().squeeze(), rtol=1e-9, atol=1e-9)


def test_a_first_order_term_has_its_gradient_but_is_a_constant_to_the_hessian():
    x, y = variables(2)
    value, jacobian, hessian = evaluated([x**2 * first_order(y**3)], [3, 2], [1])
    assert (value.tolist(), jacobian.tolist()) == ([72], [[48, 108]])
    assert hessian.tolist() == [[16, 0], [0, 0]]
