<?xml version="1.0" encoding="UTF-8"?>
<CorpusMetadata file="dukou.txt">
  <Title>渡口的早晨</Title>
  <Copyright>虚构日报</Copyright>
  <AgentType>sole</AgentType>
  <Creator>虚构作者</Creator>
  <MediumType>报纸</MediumType>
  <Mode>shumianpingshi</Mode>
  <Style>jixuwen</Style>
  <Language>中文</Language>
  <Identifier>demo-0001</Identifier>
  <InputType>键盘输入</InputType>
  <Limitation>仅供研究</Limitation>
</CorpusMetadata>
