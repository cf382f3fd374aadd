import pytest

loose_approx = pytest.approx


def approx(expected, rel=None, abs=None, **options):
    """pytest's own also allows an absolute 1e-12, which any density or pressure in cgs meets."""
    if abs is None:
        rel, abs = 1e-6 if rel is None else rel, 0
    return loose_approx(expected, rel=rel, abs=abs, **options)


pytest.approx = approx
