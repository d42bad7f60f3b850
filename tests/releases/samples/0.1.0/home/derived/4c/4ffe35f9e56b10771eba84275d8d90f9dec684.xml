<?xml version='1.0' encoding='UTF-8'?>
<article xmlns:so="urn:damlr:standoff" so:start="0" so:end="36" so:length="36">
  <s so:start="0" so:end="21">
    <np so:start="0" so:end="9"/>
    <np so:start="15" so:end="20"/>
  </s>
  <s so:start="22" so:end="36">
    <np so:start="22" so:end="28"/>
  </s>
</article>