"""Files in the forms that users bring, each with its right result."""

import json

import numpy as np
import pytest

import rfunc
from tests.made_up import DATA

EXPECTED = json.loads((DATA / "inputs/expected.json").read_text(encoding="utf-8"))
CASES = EXPECTED["cases"]
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize("name", [name for name in CASES if "reads_as" in CASES[name]])
def test_an_ordinary_file_reads_like_a_clean_one(name):
    samples, wanted = rfunc.read(DATA / "inputs" / name), EXPECTED["readings"][CASES[name]["reads_as"]]
    assert set(samples.names) == set(wanted["values"])
    assert samples.frequency == pytest.approx(wanted["frequency"])
    for key, parts in wanted["values"].items():
        assert samples[key] == pytest.approx(np.array(parts["re"]) + 1j * np.array(parts["im"]), abs=1e-7)


@pytest.mark.parametrize("name", [name for name in CASES if "reads_as" not in CASES[name]])
def test_a_damaged_file_is_refused_by_name_and_cause(name):
    with pytest.raises(rfunc.InputError) as refusal:
        rfunc.read(DATA / "inputs" / name)
    message = str(refusal.value).lower()
    assert CASES[name]["refused_naming"].lower() in message
    assert any(word.lower() in message for word in CASES[name]["and_one_of"])
