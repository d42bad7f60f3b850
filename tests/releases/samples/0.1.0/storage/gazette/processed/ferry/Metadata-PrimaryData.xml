<eTEIheader levelOfDescription="primaryData">
  <fileDesc>
    <titleStmt><title>Text of the news item</title></titleStmt>
    <publicationStmt><availability><p>Copyright of the publisher</p></availability></publicationStmt>
  </fileDesc>
  <profileDesc><langUsage><language id="en">English</language></langUsage></profileDesc>
</eTEIheader>
