<!-- A small solar system. Keep its window open: it shows each save at once. F1 opens the editor. -->
<world>
  <window width="1100" height="700"/>
  <!-- Take this line out for the course's classic look. -->
  <render shading="modern" shadows="true" axes="false"><sky stars="3000"/></render>
  <camera>
    <position x="0" y="9" z="20"/>
    <lookAt x="0" y="-1" z="0"/>
  </camera>
  <lights>
    <light type="point" posx="0" posy="0" posz="0" radius="0.4"/>
  </lights>

  <!-- The light is inside the Sun, so the Sun needs a colour that it gives off. -->
  <group name="Sun">
    <models>
      <model generate="sphere 2 64 32">
        <color><emissive R="255" G="190" B="90" intensity="3"/></color>
        <corona/>
      </model>
    </models>
  </group>

  <!-- "time" is the seconds that one lap takes. -->
  <group name="Planet">
    <transform>
      <orbit a="8" e="0.1" time="24"/>
    </transform>
    <models>
      <model generate="sphere 0.8 64 32">
        <color><diffuse R="70" G="130" B="230"/></color>
        <atmosphere/>
      </model>
    </models>

    <!-- A group inside another moves with it. To turn and then move out is to go round a circle. -->
    <group name="Moon">
      <transform>
        <rotate time="5" y="1"/>
        <translate x="1.7"/>
      </transform>
      <models>
        <model generate="asteroid 0.25 4"/>
      </models>
    </group>
  </group>

  <!-- The comet follows a Catmull-Rom curve through these points. With F1, you can drag them. -->
  <group name="Comet">
    <transform>
      <translate time="16" align="true">
        <point x="5" y="0" z="0"/>
        <point x="-3" y="2" z="-7"/>
        <point x="-15" y="3" z="0"/>
        <point x="-3" y="1" z="7"/>
      </translate>
    </transform>
    <models>
      <model generate="asteroid 0.2 3 --seed 4"/>
    </models>
    <particles from="Sun" streaks="true" count="20" wind="2" spread="0.25" inherit="0.85" size="0.25" R="130" G="180" B="255" intensity="0.12"/>
  </group>
</world>
