<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc><titleStmt><title>The boat</title></titleStmt>
<sourceDesc><recordingStmt><recording><media url="boat.wav"/></recording></recordingStmt></sourceDesc></fileDesc>
<profileDesc><particDesc><person xml:id="S0" n="Ana"/><person xml:id="S1"><persName>Bo</persName></person></particDesc></profileDesc></teiHeader>
<text><timeline unit="ms"><when xml:id="T0"/><when xml:id="T1" interval="1000" since="#T0"/><when xml:id="T2" interval="600" since="#T1"/>
<when xml:id="T3" absolute="00:00:02.5"/><when xml:id="T4" interval="4000" since="#T0"/></timeline>
<body><annotationBlock who="#S0" start="#T1" end="#T3"><u><seg>
<anchor synch="#T1"/><w xml:id="w1" pos="n">maŋo</w><anchor synch="#T2"/><w xml:id="w2" lemma="til">tiléa</w>
<pc>.</pc></seg></u>
<spanGrp type="gloss"><span from="#w1" to="#w1">boat</span></spanGrp>
<spanGrp type="en"><span from="#T1" to="#T3">The boat left.</span></spanGrp></annotationBlock>
<u who="#S1" start="#T3" end="#T4">sa<pause dur="PT0.4S"/>sa <vocal><desc>laughs</desc></vocal></u>
</body></text></TEI>
