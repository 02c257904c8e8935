import pytest

from solver.model import InputError
from tests.storage.formats.exchange_samples import load

HEAD = "Class,Subject,Teacher,Periods\n"


def teachers(found):
    return [teacher.name for teacher in found.plan.school.teachers.values()]


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("Müller", "cp1252"),
        ("Łódź", "cp1250"),
        ("王老师", "gbk"),
        ("数学 张伟 Müller", "gbk"),
        ("Müller Łódź 王老师", "utf-8-sig"),
        ("Müller Łódź 王老师", "utf-16"),
        ("Müller Łódź", "utf-16-le"),
        ("Hélène François Muñoz O’Neil", "cp1252"),
        ("João Conceição", "cp1252"),
        ("Søren Åberg", "cp1252"),
        ("Dvořák Čapek", "cp1250"),
        ("Wałęsa", "cp1250"),
        ("Yılmaz Çağlar", "cp1254"),
        ("Müller Jörg", "mac-roman"),
        ("Иванова Петров", "cp1251"),
        ("Παπαδόπουλος Μαθηματικά", "cp1253"),
        ("כהן לוי אברהם", "cp1255"),
        ("الرياضيات محمد", "cp1256"),
        ("김민준 수학", "cp949"),
        ("陳老師 數學", "big5"),
        ("田中 すずき", "cp932"),
    ],
)
def test_case_20_names_are_read_right_and_a_guess_is_told(tmp_path, names, encoding):
    content = HEAD + "".join(f"7A,Art,{name},1\n" for name in names.split())
    found = load(tmp_path, content.encode(encoding))
    assert teachers(found) == names.split()
    assert any("guessed" in note for note in found.notes) != encoding.startswith("utf")


def test_case_20_the_guess_can_be_overruled(tmp_path):
    content = (HEAD + "7A,Art,Ivančna,1\n").encode("cp1250")
    found = load(tmp_path, content, encoding="cp1250")
    assert teachers(found) == ["Ivančna"]
    assert not any("guessed" in note for note in found.notes)
    with pytest.raises(InputError, match="Line 2 is not text in the encoding Unicode"):
        load(tmp_path, content, encoding="utf-8")
    with pytest.raises(InputError, match="“klingon” is not an encoding"):
        load(tmp_path, content, encoding="klingon")


def test_one_stray_byte_does_not_garble_a_file_in_utf_8(tmp_path):
    with pytest.raises(InputError, match="Line 3"):
        load(tmp_path, (HEAD + "7A,Art,Müller,1\n").encode() + b"7B,Art,J\xf6rg,1\n")
