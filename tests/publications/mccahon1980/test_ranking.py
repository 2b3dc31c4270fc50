"""The computations behind the errata of McCahon's Chapter 5."""

import math

import numpy as np
import pytest
from pymcdm import methods, normalizations, weights

from availkit.harness.tables.computation import Implementation
from availkit.publications.mccahon1980.tables.ranking import (
    ALTERNATIVES,
    decision,
    outcome,
    printed_matrix,
    reranked,
)
from availkit.publications.printed import errata

AS_PRINTED = {"original": "M3 M1 M2", "accuracy": "M2 M3 M1", "entropy": "M1 M3 M2"}


def orders(outcomes):
    return {
        name: " ".join(ALTERNATIVES[index] for index in np.argsort(result.overall.ranks))
        for name, result in outcomes.items()
    }


def test_the_printed_matrix_gives_the_orders_of_chapter_6():
    assert orders({name: outcome(name) for name in AS_PRINTED}) == AS_PRINTED


def test_mending_the_slips_alone_leaves_every_winner():
    assert orders(reranked(Implementation.PORT)) == AS_PRINTED | {"original": "M3 M2 M1"}


def test_without_the_integration_error_the_traditional_method_wins_nowhere():
    outcomes = reranked()
    assert orders(outcomes) == AS_PRINTED | {"accuracy": "M3 M2 M1"}
    _, traditional, brender = outcomes["accuracy"].decision.values[:, :2].tolist()
    assert traditional == brender == pytest.approx([14 / 42, 0.2563], abs=5e-5)


def test_topsis_by_pymcdm_puts_brenders_method_first():
    problem = decision()
    topsis = methods.TOPSIS(normalizations.vector_normalization)
    scores = topsis(problem.values, problem.weights, np.where(problem.benefit, 1, -1))
    assert scores == pytest.approx([0.6491, 0.3669, 0.6963], abs=5e-5)


def test_the_printed_separation_leaves_out_execution_time():
    gaps = printed_matrix("mccahon1980/5.2.6-1", "V, ")[2] - [0.1450, 0.2099, 0.1, 0.0509, 0.0329]
    assert round(math.hypot(*gaps), 4) == 0.1342
    assert round(math.hypot(*np.delete(gaps, 2)), 4) == 0.0918


def test_last_places_by_pymcdm():
    values = printed_matrix()
    scaled = np.apply_along_axis(normalizations.vector_normalization, 0, values)
    entropy = weights.entropy_weights(values) * decision().weights
    exact = [scaled[1, 0], scaled[0, 1], scaled[1, 1], *(entropy / entropy.sum())[[0, 1, 4]]]
    pinned = [cell.ours for cell in errata()["mccahon1980/rounded-intermediates"].cells]
    assert [f"{value:.4f}" for value in exact] == pinned


def test_rounded_lengths_give_the_printed_normalized_matrix():
    values = printed_matrix()
    rounded = (values / np.linalg.norm(values, axis=0).round(4)).round(4)
    assert rounded == pytest.approx(printed_matrix("mccahon1980/5.2.6-1", "R, "), abs=1e-12)
