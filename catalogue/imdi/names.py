"""The names of IMDI's elements and attributes, in every version of its schema."""

# In the schema's order.
RESOURCES = (
    "MediaFile",
    "WrittenResource",
    "LexiconResource",
    "LexiconComponent",
    "Source",
    "Anonyms",
)
ELEMENTS = frozenset(
    """Access Actor Actors Address Age Anonymized Anonyms Applications Audio Author Authors
    Availability BirthDate Catalogue Channel CharacterEncoding Code CommunicationContext
    Component Contact ContactPerson Content ContentEncoding ContentType Continent Corpus
    CorpusLink CounterPosition Country Date Derivation Description DistributionForm
    DocumentLanguages Dominant Education Email End EthnicGroup Etymology EventStructure
    ExternalResourceReference FamilySocialRole Format Frequency FullName Genre HeadWordType
    History Id Image Interactivity Involvement Key Keys Language LanguageId Languages Level
    LexicalEntry LexicalInfo LexiconComponent LexiconResource Link Location MDGroup
    METATRANSCRIPT MediaFile MediaResourceLink MetaLanguages MetadataLink Methodology Modalities
    MorphoSyntax Morphology MotherTongue Name NoHeadEntries NoSubEntries Organisation
    Orthography Owner Phonology PlanningType Pricing PrimaryLanguage Project Publications
    Publisher Quality RecordingConditions ReferenceLink References Region ResourceLink Resources
    Role Semantics Session Sex Size SmallestAnnotationUnit SocialContext Source SourceLanguage
    Start SubGenre SubType Subject SubjectLanguages Syntax TargetLanguage Task Text TimePosition
    Title Type Usage Validation Video WrittenResource childCategories childComponents childNodes
    possibleParents preferredParent
    """.split()  # noqa: SIM905
)
ATTRIBUTES = frozenset(
    """AgeCountingMethod ArchiveHandle CatalogueHandle CatalogueLink CorpusStructureService Date
    DefaultLink Encoding FormatId History LanguageId Link Name Originator Profile ResourceId
    ResourceRef ResourceRefs SearchService Type Version XXX-FollowUpDepend XXX-HelpText
    XXX-Multiple XXX-Tag XXX-Type XXX-Visible index
    """.split()  # noqa: SIM905
)
