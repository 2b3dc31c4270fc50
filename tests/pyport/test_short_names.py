import pickle

import pytest

from availkit.pyport.bayes import conjugate


def test_a_short_name_is_the_same_module_in_every_form_of_import():
    import availkit.pyport.conjugate
    from availkit.pyport import conjugate as short
    from availkit.pyport.conjugate import Prior

    assert availkit.pyport.conjugate is short is conjugate
    assert Prior is conjugate.Prior
    assert conjugate.__spec__.name == "availkit.pyport.bayes.conjugate"


def test_what_was_pickled_under_a_short_name_loads():
    assert pickle.loads(b"cavailkit.pyport.conjugate\nPrior\n.") is conjugate.Prior


def test_an_unknown_name_is_still_missing():
    with pytest.raises(ModuleNotFoundError):
        import availkit.pyport.conjugates  # noqa: F401
