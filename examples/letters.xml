<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE teiCorpus [<!ENTITY light "the Skerrow light">]>
<teiCorpus xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>Letters from a lighthouse</title></titleStmt>
      <sourceDesc><p>These letters are invented.</p></sourceDesc>
    </fileDesc>
  </teiHeader>
  <TEI xml:id="first">
    <teiHeader><author>Nora O'Dwyer</author><date when="1911-03-02"/></teiHeader>
    <text>
      <p>We reached &light; on Monday. The keeper showed us the lamp
        and gave us tea &amp; bread.</p>
      <p>A storm broke two windows in the night; <hi rend="italic">nobody</hi> slept.</p>
    </text>
  </TEI>
  <TEI xml:id="second">
    <teiHeader><author>Tomas Brandt</author><date when="1911-04-17"/></teiHeader>
    <text>
      <p>I cleaned the lamp today. <persName>Nora</persName> painted the windows.</p>
      <p>The boat brought oil, but the storm delayed it. She says, "Trim the lamp!"</p>
    </text>
  </TEI>
</teiCorpus>
