import json

from app.cli import main
from storage import formats
from tests.schools import is_valid
from tests.solver.proof.schools import stubborn


def filled(capsys, *words):
    status = main(["fill", *map(str, words), "--method", "exact", "--first", "--json"])
    return status, json.loads(capsys.readouterr().out)


def test_the_exact_search_completes_craigmore(capsys, tmp_path):
    status, _result = filled(capsys, "example:craigmore", "-o", out := tmp_path / "out.weekloom")
    assert status == 0
    assert is_valid(formats.read(out).plan)


def test_a_proof_that_no_check_gives_is_status_3(capsys, tmp_path):
    formats.write(stubborn(), path := tmp_path / "in.weekloom")
    status, result = filled(capsys, path, "-o", path)
    assert (status, result["placed"], result["problems"][0]["kind"]) == (3, 15, "proof")
    assert all(name.startswith("Visitor") for name in result["problems"][0]["resources"])
