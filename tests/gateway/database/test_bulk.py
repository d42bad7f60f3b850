"""What the store does for many rows at once."""

from gateway.database.transaction import Changed
from gateway.tree.store import nodes


def test_a_query_by_ids_finds_those_and_no_others(corpus):
    with corpus.archive.read() as tx:
        stored = set(range(1, nodes.last_id(tx) + 1))
        for ids in ([], [3], [4, 2, 3], [2, 4], [2, 2, 4], range(2, 2000, 2)):
            assert set(nodes.by_ids(tx, ids)) == stored.intersection(ids)


def test_condensed_changes_still_tell_caches_to_forget_everything(site):
    with site.archive.write() as tx:
        before = tx.revision()
        for number in range(1500):
            tx.changed(Changed.NODE, f"/{number}")
            tx.condense_changes()
        assert len(tx.changed_keys(Changed.NODE)) < 1000
    with site.archive.read() as tx:
        assert (Changed.EVERYTHING, "") in tx.changes_since(before)[1]


def test_nested_folders_get_their_parents_across_batches(site):
    names = [f"{a}/{b}/{c}/f.txt" for a in range(3) for b in range(10) for c in range(10)]
    for file in (site.folder / "deep" / name for name in names):
        file.parent.mkdir(parents=True)
        file.touch()
    report = site.json("import", site.folder / "deep", "--at", "/deep")
    assert (report["collections"], report["resources"]) == (333, 300)
    with site.archive.read() as tx:
        found = nodes.by_ids(tx, range(1, nodes.last_id(tx) + 1))
    for node in found.values():
        if node.path.startswith("/deep/"):
            assert node.path == f"{found[node.parent_id].path}/{node.name}"
