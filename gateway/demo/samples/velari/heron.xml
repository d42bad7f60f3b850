<?xml version="1.0" encoding="UTF-8"?>
<TEXT id="velari-heron" xml:lang="qaa">
  <HEADER>
    <TITLE xml:lang="en">The heron and the tide</TITLE>
    <SOUNDFILE href="heron.wav"/>
  </HEADER>
  <S id="S1" who="Teller">
    <AUDIO start="0.5" end="3"/>
    <FORM kindOf="phono">tuvi˧ ʃaŋə˩-ne ʔolu˥-ka</FORM>
    <FORM kindOf="ortho">Tuvi shangene oluka.</FORM>
    <TRANSL xml:lang="en">A heron stood in the water.</TRANSL>
    <TRANSL xml:lang="zh">一只苍鹭站在水里。</TRANSL>
    <TRANSL xml:lang="ar">وقف طائر البلشون في الماء.</TRANSL>
    <W><M><FORM kindOf="phono">tuvi˧</FORM><TRANSL xml:lang="en">heron</TRANSL></M></W>
    <W>
      <M><FORM kindOf="phono">ʃaŋə˩</FORM><TRANSL xml:lang="en">water</TRANSL></M>
      <M><FORM kindOf="phono">ne</FORM><TRANSL xml:lang="en">LOC</TRANSL></M>
    </W>
    <W>
      <M><FORM kindOf="phono">ʔolu˥</FORM><TRANSL xml:lang="en">stand</TRANSL></M>
      <M><FORM kindOf="phono">ka</FORM><TRANSL xml:lang="en">PST</TRANSL></M>
    </W>
  </S>
  <S id="S2" who="Teller">
    <AUDIO start="4" end="6.5"/>
    <TRANSL xml:lang="en">The water went away.</TRANSL>
    <TRANSL xml:lang="zh">水退去了。</TRANSL>
    <TRANSL xml:lang="ar">انحسر الماء.</TRANSL>
    <W><M><FORM kindOf="phono">ʃaŋə˩</FORM><TRANSL xml:lang="en">water</TRANSL></M></W>
    <W>
      <M><FORM kindOf="phono">mɛ̃ɾi˧˥</FORM><TRANSL xml:lang="en">leave</TRANSL></M>
      <M><FORM kindOf="phono">ka</FORM><TRANSL xml:lang="en">PST</TRANSL></M>
    </W>
  </S>
  <S id="S3" who="Teller">
    <AUDIO start="7" end="10"/>
    <FORM kindOf="phono">tuvi˧ ɲa˩ pʰelu˥</FORM>
    <FORM kindOf="ortho">Tuvi nya phelu.</FORM>
    <TRANSL xml:lang="en">The heron is waiting still.</TRANSL>
    <TRANSL xml:lang="zh">苍鹭还在等待。</TRANSL>
    <TRANSL xml:lang="ar">ما زال البلشون ينتظر.</TRANSL>
    <NOTE xml:lang="en" message="Velari is made up, and the recording is a tune."/>
  </S>
</TEXT>
