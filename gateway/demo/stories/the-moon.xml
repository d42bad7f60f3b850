<?xml version="1.0" encoding="UTF-8"?>
<TEXT id="the-moon" xml:lang="qaa">
  <HEADER><TITLE xml:lang="en">The moon in the water</TITLE><SOUNDFILE href="the-moon.wav"/></HEADER>
  <S id="S1" who="Sela">
    <AUDIO start="0.60" end="3.59"/>
    <FORM kindOf="spelling">A nyomune lume shangero tokuka.</FORM>
    <TRANSL xml:lang="en">One night the moon fell into the water.</TRANSL>
    <TRANSL xml:lang="es">Una noche la luna cayó al agua.</TRANSL>
    <W><AUDIO start="0.60" end="0.91"/><FORM kindOf="phonemic">ʔa</FORM><TRANSL xml:lang="en">one</TRANSL></W>
    <W><AUDIO start="0.96" end="1.61"/><FORM kindOf="phonemic">ɲomu-ne</FORM><TRANSL xml:lang="en">night-LOC</TRANSL></W>
    <W><AUDIO start="1.66" end="2.14"/><FORM kindOf="phonemic">lumə</FORM><TRANSL xml:lang="en">moon</TRANSL></W>
    <W><AUDIO start="2.19" end="2.84"/><FORM kindOf="phonemic">ʃaŋə-ɾo</FORM><TRANSL xml:lang="en">water-ALL</TRANSL></W>
    <W><AUDIO start="2.89" end="3.54"/><FORM kindOf="phonemic">tɔku-ka</FORM><TRANSL xml:lang="en">fall-PST</TRANSL></W>
  </S>
  <S id="S2" who="Sela">
    <AUDIO start="4.29" end="7.79"/>
    <FORM kindOf="spelling">Pilanga wakhashe gelika sarem sawaka.</FORM>
    <TRANSL xml:lang="en">The children came by boat and lifted their net.</TRANSL>
    <TRANSL xml:lang="es">Los niños llegaron en barca y levantaron la red.</TRANSL>
    <W><AUDIO start="4.29" end="4.94"/><FORM kindOf="phonemic">pila-ŋa</FORM><TRANSL xml:lang="en">child-PL</TRANSL></W>
    <W><AUDIO start="4.99" end="5.73"/><FORM kindOf="phonemic">wakʰa-ʃe</FORM><TRANSL xml:lang="en">boat-INS</TRANSL></W>
    <W><AUDIO start="5.78" end="6.43"/><FORM kindOf="phonemic">ɡeli-ka</FORM><TRANSL xml:lang="en">come-PST</TRANSL></W>
    <W><AUDIO start="6.48" end="7.04"/><FORM kindOf="phonemic">saɾe-m</FORM><TRANSL xml:lang="en">net-ACC</TRANSL></W>
    <W><AUDIO start="7.09" end="7.74"/><FORM kindOf="phonemic">sawa-ka</FORM><TRANSL xml:lang="en">lift-PST</TRANSL></W>
  </S>
  <S id="S3" who="Rita">
    <AUDIO start="8.49" end="10.59"/>
    <FORM kindOf="spelling">Lume sarene olukanyi?</FORM>
    <TRANSL xml:lang="en">Was the moon in the net?</TRANSL>
    <TRANSL xml:lang="es">¿Estaba la luna en la red?</TRANSL>
    <W><AUDIO start="8.49" end="8.97"/><FORM kindOf="phonemic">lumə</FORM><TRANSL xml:lang="en">moon</TRANSL></W>
    <W><AUDIO start="9.02" end="9.67"/><FORM kindOf="phonemic">saɾe-ne</FORM><TRANSL xml:lang="en">net-LOC</TRANSL></W>
    <W><AUDIO start="9.72" end="10.54"/><FORM kindOf="phonemic">ʔolu-ka-ɲi</FORM><TRANSL xml:lang="en">stand-PST-Q</TRANSL></W>
  </S>
  <S id="S4" who="Sela">
    <AUDIO start="11.29" end="13.75"/>
    <FORM kindOf="spelling">Olumaka a kio hehika.</FORM>
    <TRANSL xml:lang="en">It was not. There was one fish, laughing.</TRANSL>
    <TRANSL xml:lang="es">No estaba. Había un pez, riéndose.</TRANSL>
    <W><AUDIO start="11.29" end="12.11"/><FORM kindOf="phonemic">ʔolu-ma-ka</FORM><TRANSL xml:lang="en">stand-NEG-PST</TRANSL></W>
    <W><AUDIO start="12.16" end="12.47"/><FORM kindOf="phonemic">ʔa</FORM><TRANSL xml:lang="en">one</TRANSL></W>
    <W><AUDIO start="12.52" end="13.00"/><FORM kindOf="phonemic">kiʔo</FORM><TRANSL xml:lang="en">fish</TRANSL></W>
    <W><AUDIO start="13.05" end="13.70"/><FORM kindOf="phonemic">hɛhi-ka</FORM><TRANSL xml:lang="en">laugh-PST</TRANSL></W>
  </S>
  <S id="S5" who="Sela">
    <AUDIO start="14.45" end="17.35"/>
    <FORM kindOf="spelling">Do tuvi enika avim mirae.</FORM>
    <TRANSL xml:lang="en">Then the heron said, “Look at the sky.”</TRANSL>
    <TRANSL xml:lang="es">Entonces la garza dijo: «Miren el cielo».</TRANSL>
    <W><AUDIO start="14.45" end="14.76"/><FORM kindOf="phonemic">do</FORM><TRANSL xml:lang="en">then</TRANSL></W>
    <W><AUDIO start="14.81" end="15.29"/><FORM kindOf="phonemic">tuvi</FORM><TRANSL xml:lang="en">heron</TRANSL></W>
    <W><AUDIO start="15.34" end="15.99"/><FORM kindOf="phonemic">ʔeni-ka</FORM><TRANSL xml:lang="en">say-PST</TRANSL></W>
    <W><AUDIO start="16.04" end="16.60"/><FORM kindOf="phonemic">ʔaβi-m</FORM><TRANSL xml:lang="en">sky-ACC</TRANSL></W>
    <W><AUDIO start="16.65" end="17.30"/><FORM kindOf="phonemic">miɾa-ʔe</FORM><TRANSL xml:lang="en">see-IMP</TRANSL></W>
  </S>
  <S id="S6" who="Sela">
    <AUDIO start="18.05" end="20.34"/>
    <FORM kindOf="spelling">Lume avine nya oluka.</FORM>
    <TRANSL xml:lang="en">The moon was still in the sky.</TRANSL>
    <TRANSL xml:lang="es">La luna seguía en el cielo.</TRANSL>
    <W><AUDIO start="18.05" end="18.53"/><FORM kindOf="phonemic">lumə</FORM><TRANSL xml:lang="en">moon</TRANSL></W>
    <W><AUDIO start="18.58" end="19.23"/><FORM kindOf="phonemic">ʔaβi-ne</FORM><TRANSL xml:lang="en">sky-LOC</TRANSL></W>
    <W><AUDIO start="19.28" end="19.59"/><FORM kindOf="phonemic">ɲa</FORM><TRANSL xml:lang="en">still</TRANSL></W>
    <W><AUDIO start="19.64" end="20.29"/><FORM kindOf="phonemic">ʔolu-ka</FORM><TRANSL xml:lang="en">stand-PST</TRANSL></W>
  </S>
  <S id="S7" who="Sela">
    <AUDIO start="21.04" end="24.12"/>
    <FORM kindOf="spelling">I oma nyomune vurali shishumali.</FORM>
    <TRANSL xml:lang="en">She swims every night, and is never cold.</TRANSL>
    <TRANSL xml:lang="es">Nada todas las noches y nunca tiene frío.</TRANSL>
    <W><AUDIO start="21.04" end="21.35"/><FORM kindOf="phonemic">ʔi</FORM><TRANSL xml:lang="en">3SG</TRANSL></W>
    <W><AUDIO start="21.40" end="21.80"/><FORM kindOf="phonemic">ɔma</FORM><TRANSL xml:lang="en">every</TRANSL></W>
    <W><AUDIO start="21.85" end="22.50"/><FORM kindOf="phonemic">ɲomu-ne</FORM><TRANSL xml:lang="en">night-LOC</TRANSL></W>
    <W><AUDIO start="22.55" end="23.20"/><FORM kindOf="phonemic">βuɾa-li</FORM><TRANSL xml:lang="en">swim-HAB</TRANSL></W>
    <W><AUDIO start="23.25" end="24.07"/><FORM kindOf="phonemic">ʃiʃu-ma-li</FORM><TRANSL xml:lang="en">be.cold-NEG-HAB</TRANSL></W>
  </S>
  <S id="S8" who="Sela">
    <AUDIO start="24.82" end="26.66"/>
    <FORM kindOf="spelling">Pilanga nya pheluli.</FORM>
    <TRANSL xml:lang="en">And the children are waiting still.</TRANSL>
    <TRANSL xml:lang="es">Y los niños siguen esperando.</TRANSL>
    <NOTE xml:lang="en" message="The story, its language and its tellers are made up. A program hums the words."/>
    <W><AUDIO start="24.82" end="25.47"/><FORM kindOf="phonemic">pila-ŋa</FORM><TRANSL xml:lang="en">child-PL</TRANSL></W>
    <W><AUDIO start="25.52" end="25.83"/><FORM kindOf="phonemic">ɲa</FORM><TRANSL xml:lang="en">still</TRANSL></W>
    <W><AUDIO start="25.88" end="26.61"/><FORM kindOf="phonemic">pʰelu-li</FORM><TRANSL xml:lang="en">wait-HAB</TRANSL></W>
  </S>
</TEXT>
