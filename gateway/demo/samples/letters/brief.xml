<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title type="main">Brief von der Küste</title>
        <author><persName><surname>Erdacht</surname><forename>Emma</forename></persName></author>
      </titleStmt>
      <publicationStmt>
        <availability><licence target="https://creativecommons.org/publicdomain/zero/1.0/"/></availability>
      </publicationStmt>
      <sourceDesc><bibl>Für diese Vorführung erfunden.</bibl></sourceDesc>
    </fileDesc>
    <profileDesc><langUsage><language ident="deu">Deutsch</language></langUsage></profileDesc>
  </teiHeader>
  <text>
    <body>
      <pb facs="#f0001" n="1"/>
      <div type="letter">
        <opener><salute>Liebe Schweſter!</salute></opener>
        <p>Die Leute hier nennen den Reiher <hi rendition="#i">tuvi</hi>.<note place="foot">Mit ebenem Ton.</note> Er ſteht den gan-<lb/>
          zen Tag im <choice><sic>Waſer</sic><corr>Waſſer</corr></choice> und wartet.</p>
        <pb facs="#f0002" n="2"/>
        <closer><signed>Deine Emma</signed></closer>
      </div>
    </body>
  </text>
</TEI>
