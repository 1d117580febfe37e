<!-- A title sequence: the sun rises over the Earth, as it is seen from orbit. Keys drive all of it. -->
<world length="16">
  <window width="1280" height="720"/>
  <render shading="modern" axes="false" ambient="0.25" ease="smooth">
    <!-- The night brightens, and at the end all fades to black. -->
    <key at="0" exposure="0.3"/>
    <key at="2.5" exposure="1"/>
    <key at="14" exposure="1.2"/>
    <key at="16" exposure="0.02"/>
    <sky stars="5000" ease="ease-in-out">
      <key at="0" intensity="0.4"/>
      <key at="2" intensity="1"/>
      <key at="5" intensity="1"/>
      <key at="9" intensity="0.35"/>
      <key at="14" intensity="0.35"/>
      <key at="16" intensity="0"/>
    </sky>
  </render>

  <camera>
    <position y="9.6" ease="ease-in-out">
      <key at="0" z="8.5"/>
      <key at="16" y="11" z="9"/>
    </position>
    <lookAt z="-10" ease="ease-in-out">
      <key at="0" y="9.2"/>
      <key at="16" y="9.2"/>
    </lookAt>
    <projection near="0.2" far="400" ease="ease-in-out">
      <key at="0" fov="34"/>
      <key at="16" fov="46"/>
    </projection>
  </camera>

  <group name="Earth">
    <transform>
      <rotate angle="-33" x="1"/>
      <rotate angle="168" time="500" y="1"/>
      <scale x="10" y="10" z="10"/>
    </transform>
    <models>
      <model generate="sphere 1 256 128">
        <texture file="../../textures/earth.jpg"/>
        <texture file="../../textures/earth_night.jpg" map="night"/>
        <texture file="../../textures/earth_specular.jpg" map="specular"/>
        <color><diffuse R="255" G="255" B="255"/><specular R="150" G="130" B="110"/><shininess value="60"/></color>
        <atmosphere height="0.022" ease="smooth">
          <key at="3" R="90" G="110" B="255" intensity="1"/>
          <key at="6" R="255" G="140" B="80" intensity="2"/>
          <key at="11" R="115" G="165" B="255" intensity="1.3"/>
        </atmosphere>
      </model>
    </models>
  </group>

  <group name="Sun">
    <transform>
      <rotate x="1" ease="smooth">
        <key at="0" angle="-7"/>
        <key at="6" angle="0"/>
        <key at="16" angle="7"/>
      </rotate>
      <translate z="-200"/>
    </transform>
    <lights>
      <light type="point" intensity="2" ease="ease-in-out">
        <!-- The light runs ahead of the disc, so that the dawn sweeps towards us. -->
        <key at="6" posy="0"/>
        <key at="15" posy="85"/>
        <color>
          <diffuse R="255" ease="ease-in-out"><key at="5" G="150" B="90"/><key at="11" G="250" B="240"/></diffuse>
        </color>
      </light>
    </lights>
    <models>
      <model generate="sphere 5 48 24">
        <color>
          <emissive R="255" intensity="6" ease="ease-in-out"><key at="5" G="130" B="50"/><key at="11" G="235" B="200"/></emissive>
        </color>
        <corona ease="ease-out">
          <key at="4" size="3" intensity="0.5"/>
          <key at="8" size="9" intensity="1.8"/>
        </corona>
      </model>
    </models>
  </group>

  <caption from="1" to="5" fade="1.2" place="center" y="22" size="5" R="190" G="205" B="235">Every ninety minutes, in orbit</caption>
  <caption from="8" to="15.5" fade="1.5" place="center" y="-22" R="255" G="240" B="215" ease="ease-out">
    S U N R I S E
    <key at="8" size="12"/>
    <key at="15.5" size="15"/>
  </caption>
  <caption from="10" to="15.5" fade="1.5" size="4.5" y="8">A scene in one XML file</caption>
</world>
