import pytest

from solver.model import InputError
from storage.formats.xml_text import XmlText, escaped


@pytest.mark.parametrize(
    ("declared", "actual", "name"),
    [
        ("UTF-8", "utf-8-sig", "Zoë"),
        ("UTF-8", "utf-16", "Zoë"),
        ("UTF-16", "utf-8", "Zoë"),
        ("windows-1250", "cp1250", "Łódź"),
        ("Shift_JIS", "shift_jis", "数学"),
    ],
)
def test_a_mark_or_else_the_declaration_gives_the_encoding(declared, actual, name):
    data = f'<?xml version="1.0" encoding="{declared}"?><a>{name}</a>'.encode(actual)
    assert XmlText(data).root.text == name


def test_lines_count_the_blank_ones_before_the_declaration():
    xml = XmlText(b'\n\n<?xml version="1.0"?>\n<a>\n<b/>\n<b/></a>')
    assert str(xml.error(xml.root[1], "Wrong.")) == "Line 6: Wrong."


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"<a>\n<b></a>", "Line 2: the XML is damaged"),
        (b"<a>\n\n\xe9</a>", "Line 3: the text is not in the encoding utf-8"),
        (b'<?xml version="1.0" encoding="runes"?><a/>', "“runes” is not known"),
        (b'<!DOCTYPE a [\n<!ENTITY word "text">]><a>&word;</a>', "Line 2: the file declares XML entities"),
    ],
)
def test_what_cannot_be_read_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        XmlText(data)


def test_escaped_text_comes_back():
    assert XmlText(f"<a>{escaped('<b>A&amp;B</b>')}</a>".encode()).root.text == "<b>A&amp;B</b>"
