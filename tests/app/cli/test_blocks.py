import json

import pytest

from app.cli import main
from storage import formats

COLE = "Student,Choice 1,Choice 2,Choice 3\na,1,3\nb,2,5\nc,1,3,5\nd,4,6\ne,4,5,7\n"
LECTURES = "Subject,Periods\n1,2\n2,3\n3,1\n4,3\n5,2\n6,3\n7,1\n"


@pytest.fixture
def blocks(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cole.csv").write_text(COLE)
    (tmp_path / "lectures.csv").write_text(LECTURES)

    def run(words):
        status = main(["blocks", "cole.csv", "--seconds", "600", *words.split()])
        out, err = capsys.readouterr()
        return status, json.loads(out) if "--json" in words else out, err

    return run


def test_coles_electives_as_json(blocks):
    status, result, _err = blocks("--subjects lectures.csv --json")
    assert (status, result["periods"], result["satisfied"], result["proved"]) == (0, 6, 5, True)
    assert (result["problems"], result["lessons"], result["placed"]) == ([], 0, 0)
    assert result["clashes"][0] == {"subjects": ["1", "3"], "students": ["a", "c"]}
    groups = {group["name"]: group for block in result["blocks"] for group in block["groups"]}
    assert (groups["5"]["students"], groups["5"]["periods"]) == (["b", "c", "e"], 2)


def test_too_few_blocks_name_who_loses_what(blocks):
    status, text, _err = blocks("--blocks 2")
    assert (status, text.count(" loses ")) == (3, 2)
    assert "3 of 5 students get every choice. Proved best" in text
    status, result, _err = blocks("--blocks 2 --seconds 0 --json")
    assert (status, result["proved"]) == (1, False)
    assert {"c", "e"} <= {problem["student"] for problem in result["problems"]}


def test_the_sets_are_added_to_a_school_and_the_lists_written(blocks, tmp_path):
    assert blocks("--subjects lectures.csv -o one.weekloom --year Y10 --lists lists.csv")[0] == 0
    status, result, _err = blocks("--periods 1 --add-to one.weekloom -o two.weekloom --year Y11 --json")
    school = formats.read(tmp_path / "two.weekloom").plan.school
    assert (status, result["lessons"], len(school.lessons)) == (0, 15 + 7, 15 + 7)
    assert len((tmp_path / "lists.csv").read_text("utf-8").splitlines()) == 6


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--blocks 0", "not a whole number from 1"),
        ("--lists cole.csv", "would be overwritten"),
        ("--lists lists.pdf", "End it in .xlsx or .csv"),
        ("-o out.weekloom", "-o needs --year"),
        ("--year Y10", "need -o OUT"),
        ("--subjects cole.csv", "not a table of subjects"),
        ("--subjects gone.csv", "There is no file"),
        ("--sheet Y10", "There is no sheet"),
    ],
)
def test_bad_usage_changes_nothing(blocks, tmp_path, words, cause):
    status, out, err = blocks(words)
    assert (status, out, cause in err) == (2, "", True)
    assert ((tmp_path / "cole.csv").read_text(), len(list(tmp_path.iterdir()))) == (COLE, 2)
