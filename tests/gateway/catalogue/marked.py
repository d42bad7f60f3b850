"""Records in which every value is a marker. What must be withheld has `Qx` in it, or is listed."""

import re

from tests.catalogue.samples import DC_NAMESPACES, imdi

CONTACT = """<Contact><Name>Qxcontact</Name><Address>Qxstreet 1</Address>
<Email>qxmail@example.org</Email><Organisation>Qxoffice</Organisation></Contact>"""
ACCESS = f"""<Access><Availability>Ask the elders</Availability><Date>2004-01-02</Date>
<Owner>Vowner</Owner><Publisher>Vpublisher</Publisher>{CONTACT}</Access>"""
# Each element of a session in IMDI 3.0.4's schema.
SESSION = imdi(
    f"""<Session><Name>tide</Name><Title>Vtitle</Title><Date>2004-05-06</Date>
<Description Link="http://store.example/qxinfo.pdf">Vdescription, told by Qxmaria Qxlopez
(born 3 March 1931). Write to qxprose@example.org or ring +31 24 5550 1234.
A copy is at http://store.example/qxcopy.wav</Description>
<MDGroup><Location><Continent>Asia</Continent><Country>Vcountry</Country><Region>Vregion</Region>
<Address>Qxhome 2</Address></Location>
<Project><Name>Vproject</Name><Title>Vprojecttitle</Title><Id>Vprojectid</Id>{CONTACT}</Project>
<Keys><Key Name="Weather">Vkey</Key><Key Name="phone_number">Qxphone</Key>
<Key Name="Access conditions">Only with Qxaunt's leave</Key></Keys>
<Content><Genre>Vgenre</Genre><SubGenre>Vsubgenre</SubGenre><Task>Vtask</Task>
<Modalities>Vmodality</Modalities><Subject>Vsubject</Subject>
<CommunicationContext><Interactivity>Vinteractivity</Interactivity>
<PlanningType>Vplanning</PlanningType></CommunicationContext>
<Languages><Language><Id>ISO639-3:nxq</Id><Name>Vlanguage</Name></Language></Languages><Keys/>
</Content>
<Actors><Actor><Role>Vrole</Role><Name>Vpseudonym</Name><FullName>Qxmaria Qxlopez</FullName>
<Code>Vcode</Code><FamilySocialRole>Vkin</FamilySocialRole>
<Languages><Language><Id>ISO639-3:cmn</Id><Name>Vactorlanguage</Name></Language></Languages>
<EthnicGroup>Vethnic</EthnicGroup><Age>73;2.3</Age><BirthDate>1931-03-03</BirthDate>
<Sex>Female</Sex><Education>Veducation</Education><Anonymized>true</Anonymized>{CONTACT}
<Keys><Key Name="DateOfBirth">Qxspring</Key><Key Name="Deafness.Status">Qxdeaf</Key>
<Key Name="Real name">Qxreal</Key></Keys></Actor>
<Actor><Role>Singer</Role><Name>Qxjuan</Name><FullName>Qxjuan Qxrey</FullName><Code/>
<FamilySocialRole/><Languages/><EthnicGroup/><Age>9</Age><BirthDate/><Sex/><Education/>
<Anonymized>true</Anonymized><Keys/></Actor>
<Actor><Role>Collector</Role><Name>Vcollector</Name><FullName>Qxunsure</FullName><Code/>
<FamilySocialRole/><Languages/><EthnicGroup/><Age>40</Age><BirthDate/><Sex/><Education/>
<Anonymized>Unspecified</Anonymized><Keys/></Actor></Actors></MDGroup>
<Resources><MediaFile ResourceId="m1"><ResourceLink>qxstore/tide.wav</ResourceLink>
<Type>audio</Type><Format>audio/x-wav</Format><Size>Vsize</Size><Quality>4</Quality>
<RecordingConditions>Vconditions</RecordingConditions>
<TimePosition><Start>00:00:07</Start><End>00:03:09</End></TimePosition>{ACCESS}
<Description>QXLOPEZ sings with Qxreal</Description><Keys/></MediaFile>
<WrittenResource ResourceId="w1"><ResourceLink>qxstore/tide.eaf</ResourceLink>
<MediaResourceLink>qxstore/tide.wav</MediaResourceLink><Date>2005-06-07</Date>
<Type>Annotation</Type><SubType>Vsubtype</SubType><Format>text/x-eaf+xml</Format><Size/>
<Validation><Type>Vvalidation</Type><Methodology>Vmethod</Methodology></Validation>
<Derivation>Vderivation</Derivation><CharacterEncoding>UTF-8</CharacterEncoding><ContentEncoding/>
<LanguageId/><Anonymized>false</Anonymized>{ACCESS}<Description>Vnotes</Description><Keys/>
</WrittenResource>
<Source ResourceRefs="m1"><Id>Vtape</Id><Format>Vcassette</Format><Quality>3</Quality>{ACCESS}
<Keys/></Source></Resources>
<References><Description>Vreference</Description></References></Session>"""
).replace('ArchiveHandle=""', 'Date="2004-05-06" FormatId="IMDI 3.0" Type="SESSION" Version="1"')
OLAC = f"""<olac:olac {DC_NAMESPACES}><dc:title>Volac</dc:title>
<dc:identifier xsi:type="dcterms:URI">qxstore/tale.wav</dc:identifier>
<dc:description>Vtale. Tel. 024 555 0987</dc:description>
<dc:contributor xsi:type="olac:role" olac:code="speaker">Vteller</dc:contributor>
<dc:publisher>qxpress@example.org</dc:publisher><dcterms:provenance>Vattic</dcterms:provenance>
<dc:source>file:///qxdisk/tale.wav</dc:source>
<dcterms:accessRights>Ask qxrights@example.org</dcterms:accessRights>
<dcterms:isFormatOf>http://store.example/qxmaster</dcterms:isFormatOf></olac:olac>"""


def cmdi(profile, root, components):
    return f"""<CMD xmlns="http://www.clarin.eu/cmd/" xmlns:lat="http://lat.mpi.nl/"><Header>
<MdCreator>qxeditor@example.org</MdCreator><MdProfile>clarin.eu:cr1:{profile}</MdProfile></Header>
<Resources><ResourceProxyList><ResourceProxy id="qxid"><ResourceType>Resource</ResourceType>
<ResourceRef lat:localURI="qxstore/{root}.wav">http://store.example/qxfile</ResourceRef>
</ResourceProxy></ResourceProxyList></Resources>
<Components><{root}>{components}</{root}></Components></CMD>"""


KNOWN = cmdi(
    "p_1407745712035",
    "lat-session",
    f"""<Name>known</Name><Title>Vknown</Title>
<descriptions><Description>With Qxnadia</Description></descriptions>
<Location><Address>Qxlane</Address></Location><Content><Task>Vcmditask</Task></Content>
<Actors><Actor><Name>Vwren</Name><FullName>Qxnadia Qxkhan</FullName>
<BirthDate>1931-03-03</BirthDate>
<SL_Deafness><AidType>Qxaid</AidType></SL_Deafness>
<Anonymized>true</Anonymized>{CONTACT}</Actor></Actors>
<Resources><MediaFile ref="qxid"><RecordingConditions>Vwindy</RecordingConditions>
<Access><Availability>Ask the elders</Availability></Access></MediaFile></Resources>""",
)
UNKNOWN = cmdi(
    "p_1",
    "Bundle",
    """<Name>unknown</Name><Title>Vunknown</Title><Woonplaats>Qxtown</Woonplaats>
<Spreker naam="Qxattribute">Qxloose<Geboren>Qxyear</Geboren></Spreker>""",
)
CHINESE = """<CorpusMetadata file="qxstore/sample.txt"><Title>Vchinese</Title>
<Description>Ask qxchinese@example.org</Description><Software>Qxsoftware</Software>
</CorpusMetadata>"""
FILES = {
    "tide.imdi": SESSION,
    "tale.xml": OLAC,
    "known.cmdi": KNOWN,
    "unknown.cmdi": UNKNOWN,
    "sample.xml": CHINESE,
    **dict.fromkeys(
        (f"qxstore/{name}" for name in ("tide.wav", "tide.eaf", "tale.wav", "sample.txt")), ""
    ),
    "qxstore/lat-session.wav": "known",
    "qxstore/Bundle.wav": "unknown",
}
SECRET_WORDS = set(re.findall("qx[a-z]+", " ".join(FILES.values()).lower()))
WITHHELD = ("1931-03", "march 1931", "5550 1234", "555 0987", "73;2.3", "store.example")


def leaks_in(text):
    words = SECRET_WORDS.intersection(re.findall(r"\bqx[a-z]+\b", text.lower()))
    return [*words, *(marker for marker in WITHHELD if marker in text.lower())]
