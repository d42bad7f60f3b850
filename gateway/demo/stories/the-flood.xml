<?xml version="1.0" encoding="UTF-8"?>
<TEXT id="the-flood" xml:lang="qaa">
  <HEADER><TITLE xml:lang="en">The flood</TITLE><SOUNDFILE href="the-flood.wav"/></HEADER>
  <S id="S1" who="Teller">
    <AUDIO start="0.60" end="2.95"/>
    <FORM kindOf="spelling">Teru solane zhimi tokuka.</FORM>
    <TRANSL xml:lang="en">It rained for three days.</TRANSL>
    <TRANSL xml:lang="es">Llovió durante tres días.</TRANSL>
    <W><AUDIO start="0.60" end="1.06"/><FORM kindOf="phonemic">teɾu</FORM><TRANSL xml:lang="en">three</TRANSL></W>
    <W><AUDIO start="1.11" end="1.72"/><FORM kindOf="phonemic">sola-ne</FORM><TRANSL xml:lang="en">day-LOC</TRANSL></W>
    <W><AUDIO start="1.77" end="2.23"/><FORM kindOf="phonemic">ʒimi</FORM><TRANSL xml:lang="en">rain</TRANSL></W>
    <W><AUDIO start="2.28" end="2.90"/><FORM kindOf="phonemic">tɔku-ka</FORM><TRANSL xml:lang="en">fall-PST</TRANSL></W>
  </S>
  <S id="S2" who="Teller">
    <AUDIO start="3.65" end="6.16"/>
    <FORM kindOf="spelling">Avi shishuka gumonga vuraka.</FORM>
    <TRANSL xml:lang="en">The sky was cold, and the houses floated.</TRANSL>
    <TRANSL xml:lang="es">El cielo estaba frío y las casas flotaban.</TRANSL>
    <W><AUDIO start="3.65" end="4.10"/><FORM kindOf="phonemic">ʔaβi</FORM><TRANSL xml:lang="en">sky</TRANSL></W>
    <W><AUDIO start="4.15" end="4.77"/><FORM kindOf="phonemic">ʃiʃu-ka</FORM><TRANSL xml:lang="en">be.cold-PST</TRANSL></W>
    <W><AUDIO start="4.82" end="5.44"/><FORM kindOf="phonemic">ɡumo-ŋa</FORM><TRANSL xml:lang="en">house-PL</TRANSL></W>
    <W><AUDIO start="5.49" end="6.11"/><FORM kindOf="phonemic">βuɾa-ka</FORM><TRANSL xml:lang="en">swim-PST</TRANSL></W>
  </S>
  <S id="S3" who="Teller">
    <AUDIO start="6.86" end="8.78"/>
    <FORM kindOf="spelling">Nala thoruro karika.</FORM>
    <TRANSL xml:lang="en">The people climbed the hill.</TRANSL>
    <TRANSL xml:lang="es">La gente subió al cerro.</TRANSL>
    <W><AUDIO start="6.86" end="7.31"/><FORM kindOf="phonemic">nala</FORM><TRANSL xml:lang="en">people</TRANSL></W>
    <W><AUDIO start="7.36" end="8.06"/><FORM kindOf="phonemic">tʰoɾu-ɾo</FORM><TRANSL xml:lang="en">hill-ALL</TRANSL></W>
    <W><AUDIO start="8.11" end="8.73"/><FORM kindOf="phonemic">kaɾi-ka</FORM><TRANSL xml:lang="en">climb-PST</TRANSL></W>
  </S>
  <S id="S4" who="Teller">
    <AUDIO start="9.48" end="11.58"/>
    <FORM kindOf="spelling">A pila tuvim miraka.</FORM>
    <TRANSL xml:lang="en">A child saw a heron.</TRANSL>
    <TRANSL xml:lang="es">Un niño vio una garza.</TRANSL>
    <W><AUDIO start="9.48" end="9.77"/><FORM kindOf="phonemic">ʔa</FORM><TRANSL xml:lang="en">one</TRANSL></W>
    <W><AUDIO start="9.82" end="10.28"/><FORM kindOf="phonemic">pila</FORM><TRANSL xml:lang="en">child</TRANSL></W>
    <W><AUDIO start="10.33" end="10.86"/><FORM kindOf="phonemic">tuvi-m</FORM><TRANSL xml:lang="en">heron-ACC</TRANSL></W>
    <W><AUDIO start="10.91" end="11.53"/><FORM kindOf="phonemic">miɾa-ka</FORM><TRANSL xml:lang="en">see-PST</TRANSL></W>
  </S>
  <S id="S5" who="Teller">
    <AUDIO start="12.28" end="15.72"/>
    <FORM kindOf="spelling">Do zhimi menrika nala gumoro gelika.</FORM>
    <TRANSL xml:lang="en">Then the rain left, and the people came home.</TRANSL>
    <TRANSL xml:lang="es">Entonces la lluvia se fue y la gente volvió a casa.</TRANSL>
    <NOTE xml:lang="en" message="The story is made up. A program hums the words."/>
    <W><AUDIO start="12.28" end="12.58"/><FORM kindOf="phonemic">do</FORM><TRANSL xml:lang="en">then</TRANSL></W>
    <W><AUDIO start="12.63" end="13.08"/><FORM kindOf="phonemic">ʒimi</FORM><TRANSL xml:lang="en">rain</TRANSL></W>
    <W><AUDIO start="13.13" end="13.83"/><FORM kindOf="phonemic">mɛ̃ɾi-ka</FORM><TRANSL xml:lang="en">leave-PST</TRANSL></W>
    <W><AUDIO start="13.88" end="14.34"/><FORM kindOf="phonemic">nala</FORM><TRANSL xml:lang="en">people</TRANSL></W>
    <W><AUDIO start="14.39" end="15.00"/><FORM kindOf="phonemic">ɡumo-ɾo</FORM><TRANSL xml:lang="en">house-ALL</TRANSL></W>
    <W><AUDIO start="15.05" end="15.67"/><FORM kindOf="phonemic">ɡeli-ka</FORM><TRANSL xml:lang="en">come-PST</TRANSL></W>
  </S>
</TEXT>
