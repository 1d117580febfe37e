<!-- Captions that share their places. The checks of the exports compare their layout with the engine's. -->
<world length="4">
  <window width="640" height="400"/>
  <render axes="false"><background R="70" G="90" B="120"/></render>
  <caption from="1" text="Later, above"/>
  <caption text="First"/>
  <caption size="9" text="Second"/>
  <caption x="-35" text="Offset"/>
  <caption place="top-left" from="1" text="Later, below"/>
  <caption place="top-left">
    Two
    lines
  </caption>
  <caption place="center" size="14" R="0" G="0" B="0" text="Dark"/>
  <caption place="center" text="Under it"/>
  <caption place="top-right" text="[${t:6.1f}]"/>
  <caption place="right" size="3" text="${2024-02-27 + t:date}, ${1969-07-20T18:17 + t / 24:datetime}"/>
</world>
