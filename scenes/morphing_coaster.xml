<!-- A track that never stops changing into another random one, with a teapot that stays on it. -->
<world>
  <default name="seed" value="3" min="0" max="50"/>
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
      <translate curve="bspline" time="10" speed="constant" morph="6" up="bank" track="rails" radius="0.07" gauge="0.9">
        <wander count="10" radius="15" height="8" seed="$seed"/>
        <color><diffuse R="70" G="130" B="225"/><specular R="120" G="120" B="120"/><shininess value="40"/></color>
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
