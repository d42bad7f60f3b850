"""Roles that somebody has given to tiers, which overrule a format's own and any guess."""

from collections.abc import Mapping
from fnmatch import fnmatchcase

from transcripts.documents import Document, Line, Role, Sentence, Tier, TierRole, Word, complete
from transcripts.elements import one_line

SAMPLE_LENGTH = 120


class Corrections:
    def __init__(self, roles: Mapping[str, str]) -> None:
        self._roles = {one_line(name).casefold(): TierRole(role) for name, role in roles.items()}

    def role_of(self, *names: str) -> TierRole | None:
        """Of a tier that has these names. The first entry that matches wins."""
        folded = [one_line(name).casefold() for name in names]
        for pattern, role in self._roles.items():
            # Brackets are common in tiers' names, so they stand for themselves.
            if any(fnmatchcase(name, pattern.replace("[", "[[]")) for name in folded):
                return role
        return None

    def applied(self, document: Document, by_role: bool = False) -> Document:
        """For a format that says what its lines are, so that its words stay as they are.

        `by_role` puts the role before each tier's name, where translations and glosses share one.
        """
        tiers: dict[tuple[str, TierRole], Tier] = {}

        def correct(holder: Sentence | Word, form: TierRole) -> None:
            kept = []
            for line in (each for each in holder.lines if not each.built):
                own = form if line.role is Role.TRANSCRIPTION else TierRole(line.role)
                name = f"{own} {line.name}".strip() if by_role else line.name
                if (name, own) not in tiers:
                    role = self.role_of(name) or own
                    tiers[name, own] = Tier(name, role, own, line.text[:SAMPLE_LENGTH])
                role = tiers[name, own].role
                if role is TierRole.LABEL and isinstance(holder, Sentence):
                    holder.label = line.text
                elif role is not TierRole.HIDDEN:
                    kept.append(Line(role.of_lines, line.name, line.text, line.lang))
            holder.lines = kept
            for part in holder.parts if isinstance(holder, Word) else ():
                correct(part, TierRole.MORPHEMES)

        for sentence in document.sentences:
            correct(sentence, TierRole.TRANSCRIPTION)
            for word in (word for row in sentence.rows for word in row):
                correct(word, TierRole.WORDS)
            sentence.rows = [r for r in sentence.rows if any(any(w.all_lines()) for w in r)]
            complete(sentence)
        document.sentences = [each for each in document.sentences if any(each.all_lines())]
        document.tiers = list(tiers.values())
        return document
