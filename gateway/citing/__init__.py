"""Citing a node: for people, for reference managers, and for search engines.

`citations.citation_of` gathers the facts once. Every format, the acknowledgement, the schema.org
data and the Signposting links are made from them. The sitemap lists the public pages.
"""
