<!-- One of each thing that can change with time. The checks of the exports play it. -->
<world length="8">
  <default name="ink" value="1"/>
  <window width="640" height="400"/>
  <render shading="modern" axes="false" bloom="0">
    <key at="0" exposure="0.6" ambient="0.2"/><key at="4" exposure="1.2" ambient="1.5"/>
    <background><key at="0" R="5" G="5" B="30"/><key at="6" R="90" G="60" B="50"/></background>
    <sky stars="300" yaw="${5 * t}" intensity="${max(0, 1 - t / 5)}"/>
  </render>
  <camera name="front">
    <position y="2" z="12" ease="ease-in-out"><key at="0" x="-3"/><key at="6" x="3"/></position>
    <projection near="0.5" far="100"><key at="2" fov="50"/><key at="5" fov="38"/></projection>
  </camera>
  <camera name="above"><position y="14" z="4"/></camera>
  <camera name="tour" kind="tour">
    <shot camera="front" time="2" move="1"><caption place="top-right" text="From the front"/></shot>
    <shot camera="above" time="2" move="0"><caption place="top-right" fade="0.5" text="From above"/></shot>
  </camera>
  <lights>
    <light posx="${8 * cos(t)}" posy="8" posz="10"><key at="0" intensity="0.3"/><key at="3" intensity="1"/></light>
  </lights>

  <group name="door">
    <transform>
      <translate x="-5" y="2"/>
      <rotate y="1" ease="ease-in-out"><key at="1" angle="0"/><key at="2" angle="80"/><key at="4" angle="80"/><key at="5" angle="0"/></rotate>
    </transform>
    <model generate="box 1.6 1"><color><diffuse G="80"><key at="0" R="255" B="0"/><key at="5" R="0" B="255"/></diffuse></color></model>
  </group>
  <group name="ticker">
    <transform><translate y="-2.5" ease="step" loop="repeat"><key at="0" x="-4"/><key at="0.7" x="0"/><key at="1.4" x="4"/><key at="2.1" x="-4"/></translate></transform>
    <model generate="sphere 0.6 32 16"><color><emissive R="255" G="160" intensity="${1 + sin(2 * t)}"/></color></model>
  </group>
  <group name="ghost">
    <transform><translate x="-1.5" y="1.5"/><rotate time="4" x="1" begin="1" ease="ease-in"/></transform>
    <model generate="torus 1 0.4 48 24"><color><opacity><key at="3" value="1"/><key at="6" value="0"/></opacity></color></model>
  </group>
  <group name="mirror">
    <transform><translate x="2" y="2"/><scale><key at="0" x="0" y="0" z="0"/><key at="2"/><key at="6" x="-1"/></scale></transform>
    <model generate="cone 1 2 24 1"/>
  </group>
  <group name="planet">
    <transform><translate x="5" y="${1 + 0.3 * sqrt(6 - t)}"/></transform>
    <model generate="sphere 0.9 32 16"><atmosphere height="${0.05 + t / 30}"/></model>
  </group>
  <group name="visitor" label="Visitor" from="2.3" to="5">
    <transform><translate y="${-t / 4}"/><orbit a="3" time="5"/></transform>
    <lights><light type="spot" posy="3" diry="-1" cutoff="${20 + 5 * t}" intensity="2"/></lights>
    <model generate="box 0.7 1"/>
  </group>

  <caption from="1" to="4" fade="0.5" place="top" size="9" opacity="$ink" R="255" G="220" B="120" text="&lt;b>Title&lt;/b>"/>
  <caption place="bottom-left" size="5" opacity="$ink" text="${t:05.2f} s, day ${2451545 + floor(t):d}, ${-sin(t):+.3f}, ${t * 2}"/>
</world>
