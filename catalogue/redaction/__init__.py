"""What the public never sees of a deposited record.

That is contact details, birth dates, health and the like, the names of anonymised people, and
addresses that nothing guards. `prose` finds them in text and `fields` by a field's name. `records`
applies both to what a reader has made, and `elements` to the XML that is published again.
"""
