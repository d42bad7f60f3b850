<?xml version='1.0' encoding='UTF-8'?>
<article xmlns:so="urn:damlr:standoff" so:start="0" so:end="36" so:length="36">
  <w pos="DET" so:start="0" so:end="3"/>
  <w pos="NOUN" so:start="4" so:end="9"/>
  <w pos="VERB" so:start="10" so:end="14"/>
  <w pos="NOUN" so:start="15" so:end="20"/>
  <w pos="PRON" so:start="22" so:end="28"/>
  <w pos="VERB" so:start="29" so:end="35"/>
</article>