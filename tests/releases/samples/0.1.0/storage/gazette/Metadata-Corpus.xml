<eTEIheader levelOfDescription="corpus">
  <fileDesc>
    <titleStmt><title>Harbour Gazette treebank</title></titleStmt>
  </fileDesc>
  <profileDesc><langUsage><language id="en">English</language></langUsage></profileDesc>
</eTEIheader>
