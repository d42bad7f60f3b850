from catalogue import Kind, Record, originals
from catalogue.xmlinput import parse


def test_an_original_is_the_element_alone_with_its_understood_fields_numbered():
    record = parse([b"<list><CMD><a>1</a><b><c>2</c></b></CMD>tail</list>"])[0]
    original = originals.of_element("cmdi", record, [record[1][0]])
    assert original.content.endswith(b"<CMD><a>1</a><b><c>2</c></b></CMD>")
    assert original.understood == (3,)


def test_a_stored_record_does_not_hold_its_original():
    original = originals.of_element("imdi", parse([b"<a>secret</a>"]))
    assert "secret" not in Record(Kind.COLLECTION, original=original).dumps()
