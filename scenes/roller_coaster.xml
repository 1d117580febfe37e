<!-- A teapot moved by gravity round a closed track of three Bézier pieces. Press C for the cameras,
     or F1 to drag the track's points. -->
<world>
  <default name="launch" value="3" min="2" max="12"/>
  <window width="1280" height="720"/>
  <render shading="modern" shadows="true" axes="false" ambient="2.5"/>
  <lights>
    <light type="directional" dirx="0.5" diry="1" dirz="0.4" intensity="1.2"/>
  </lights>

  <camera name="free" kind="free">
    <position x="6" y="12" z="25"/>
    <lookAt x="0" y="1" z="0"/>
    <projection fov="45" near="0.1" far="500"/>
  </camera>
  <camera name="chase" kind="chase" target="teapot" lag="0.5">
    <position x="-4" y="2" z="0"/>
    <projection near="0.1" far="500"/>
  </camera>
  <camera name="ride" kind="ride" target="teapot">
    <position x="-0.6" y="1.4" z="0"/>
    <lookAt x="4" y="0.4" z="0"/>
    <projection fov="75" near="0.1" far="500"/>
  </camera>

  <group name="ground">
    <transform>
      <translate y="-1.3"/>
    </transform>
    <models>
      <model generate="cylinder 17 0.3 96"><color><diffuse R="90" G="135" B="95"/><ambient R="30" G="45" B="45"/></color></model>
    </models>
  </group>

  <group name="teapot">
    <transform>
      <!-- Every third point is on the track; the two beside it are in line with it, which keeps the joint smooth. -->
      <translate curve="bezier" speed="gravity" gravity="9.8" start-speed="$launch" up="bank" track="rails" radius="0.07" gauge="0.9">
        <point x="0" y="8" z="-8"/>
        <point x="-8" y="8" z="-8"/>
        <point x="-17" y="-1" z="-3"/>
        <point x="-10" y="1" z="4"/>
        <point x="-3" y="3" z="11"/>
        <point x="1" y="3" z="13"/>
        <point x="8" y="1" z="6"/>
        <point x="15" y="-1" z="-1"/>
        <point x="10" y="8" z="-8"/>
        <color><diffuse R="215" G="60" B="50"/><specular R="120" G="120" B="120"/><shininess value="40"/></color>
      </translate>
    </transform>
    <group>
      <transform>
        <translate y="0.08"/>
        <rotate angle="-90" x="1"/>
        <scale x="0.28" y="0.28" z="0.28"/>
      </transform>
      <models>
        <model generate="patch ../models/teapot.patch 10">
          <color><diffuse R="240" G="190" B="70"/><specular R="255" G="240" B="200"/><shininess value="50"/></color>
        </model>
      </models>
    </group>
  </group>
</world>
