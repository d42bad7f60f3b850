<eTEIheader levelOfDescription="setting">
  <fileDesc>
    <titleStmt><title>The ferry: a news item</title></titleStmt>
  </fileDesc>
  <profileDesc><langUsage><language id="en">English</language></langUsage></profileDesc>
</eTEIheader>
