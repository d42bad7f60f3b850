from catalogue import Kind, Language, Record, Term, aspects


def record(*terms):
    return Record(Kind.COLLECTION, terms=terms)


def test_a_person_is_listed_once_with_every_role():
    found = aspects.people(
        record(
            Term("contributor", "Ada", scheme="olac:role", code="speaker"),
            Term("publisher", "A press"),
            Term("creator", "Ada"),
            Term("contributor", "Ada", scheme="role", code="Collector"),
            Term("contributor", "Ben"),
        )
    )
    assert found == (aspects.Person("Ada", ("speaker", "Collector"), True), aspects.Person("Ben"))


def test_places_come_narrowest_first():
    terms = Term("country", "Peru"), Term("genre", "song"), Term("region", "Cusco")
    assert aspects.values(record(*terms), *aspects.PLACES) == ("Cusco", "Peru")


def test_the_year_is_that_of_the_event():
    assert aspects.year(record(Term("issued", "2004"), Term("created", "1996-05-01"))) == 1996
    assert aspects.year(record(Term("created", "last week"), Term("issued", "2004"))) == 2004
    assert aspects.year(record(Term("date", "123456"))) is None


def test_working_languages_keep_their_codes():
    term = Term("workingLanguage", "French", code="fra")
    assert aspects.working_languages(record(term)) == (Language("fra", "French"),)
