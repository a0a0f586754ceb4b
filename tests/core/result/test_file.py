import json
from pathlib import Path

import pytest

from core.errors import InputError
from core.result.file import load_result, result_from_data, result_to_data, save_result

SAMPLE = Path(__file__).with_name("format-1.json")


def holds(found, saved):
    if isinstance(saved, dict):
        return all(key in found and holds(found[key], value) for key, value in saved.items())
    if isinstance(saved, list):
        return len(found) == len(saved) and all(map(holds, found, saved))
    return found == saved


def test_a_format_1_file_opens_whole():
    assert holds(result_to_data(load_result(SAMPLE)), json.loads(SAMPLE.read_text()))


@pytest.mark.parametrize("changes", [{}, {"superstructure.max_compressors": 0}])
def test_saving_loses_nothing(small, solved, tmp_path, changes):
    result = solved(small(changes={"superstructure.stripping": 1} | changes))
    save_result(result, tmp_path / "result.json")
    assert load_result(tmp_path / "result.json") == result


@pytest.mark.parametrize(
    ("damage", "key"),
    [
        ({"format": 2}, "format"),
        ({"streams": [{"to": 1}]}, "streams.from"),
        ({"status": 3}, "status"),
    ],
)
def test_a_damaged_file_names_the_key(damage, key):
    with pytest.raises(InputError) as caught:
        result_from_data(json.loads(SAMPLE.read_text()) | damage)
    assert caught.value.problems[0].key == key
