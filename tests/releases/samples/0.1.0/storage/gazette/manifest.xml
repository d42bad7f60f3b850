<manifest version="1.0">
  <preamble>
    <title>Harbour Gazette treebank</title>
    <description lang="en">Anyone may have the annotations. The text belongs to a made-up newspaper.</description>
  </preamble>
  <corpus>
    <processed>
      <dataset source="page1">
        <file id="text" contents="corpusdata" location="processed/ferry/PrimaryData.txt"/>
        <file id="pos" contents="corpusdata" location="processed/ferry/Annotation-pos.xml"/>
        <file id="syntax" contents="corpusdata" location="processed/ferry/Annotation-syntax.xml"/>
        <file id="m1" contents="metadata" location="processed/ferry/Metadata-Setting.xml"/>
        <file id="m2" contents="metadata" location="processed/ferry/Metadata-RawData.xml"/>
        <file id="m3" contents="metadata" location="processed/ferry/Metadata-PrimaryData.xml"/>
        <file id="m4" contents="metadata" location="processed/ferry/Metadata-Annotation-pos.xml"/>
        <file id="m5" contents="metadata" location="processed/ferry/Metadata-Annotation-syntax.xml"/>
      </dataset>
    </processed>
    <original><file id="page1" contents="corpusdata" location="original/page1.xml"/></original>
    <transformation><file id="how" contents="other" location="transformation/split.txt"/></transformation>
  </corpus>
</manifest>
