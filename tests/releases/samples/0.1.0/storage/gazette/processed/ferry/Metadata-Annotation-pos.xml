<eTEIheader levelOfDescription="annotation">
  <fileDesc>
    <titleStmt><title>Parts of speech</title></titleStmt>
    <publicationStmt><availability><p>Free for all</p></availability></publicationStmt>
  </fileDesc>
  <profileDesc><langUsage><language id="en">English</language></langUsage></profileDesc>
</eTEIheader>
