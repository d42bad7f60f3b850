<eTEIheader levelOfDescription="rawData">
  <fileDesc>
    <titleStmt><title>Harbour Gazette, page 1</title></titleStmt>
    <publicationStmt><availability><p>Copyright of the publisher</p></availability></publicationStmt>
  </fileDesc>
  <profileDesc><langUsage><language id="en">English</language></langUsage></profileDesc>
</eTEIheader>
