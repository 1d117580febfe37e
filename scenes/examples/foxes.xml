<!-- One glTF model and two of its clips: a fox runs along a path, cubs follow it, and another looks on. -->
<world>
  <window width="1280" height="720"/>
  <render shading="modern" shadows="true" axes="false" ambient="0.9">
    <background R="150" G="190" B="225"/>
  </render>
  <camera>
    <position x="1.2" y="1.5" z="5.6"/>
    <lookAt y="0.3" z="0.5"/>
    <projection fov="40" near="0.1" far="200"/>
  </camera>
  <lights>
    <light type="directional" dirx="-1" diry="1.6" dirz="1.2" intensity="1.3"/>
  </lights>

  <!-- The fox faces +X, which is where `align` points along the path. -->
  <define name="runner">
    <group name="$who">
      <transform>
        <translate time="6" align="true" speed="constant" phase="$lead" show="false">
          <point x="0.3" z="2.2"/>
          <point x="2.8" z="0.2"/>
          <point x="1" z="-2.2"/>
          <point x="-2.2" z="-1.6"/>
          <point x="-2.6" z="1.2"/>
        </translate>
        <scale x="$size" y="$size" z="$size"/>
      </transform>
      <models>
        <model file="../../models/fox.glb" animation="Run" time="$stride" phase="${3 * lead}"/>
      </models>
    </group>
  </define>

  <use name="runner" who="vixen" lead="0.02" size="1" stride="0.5"/>
  <use name="runner" who="first cub" lead="0.93" size="0.55" stride="0.375"/>
  <use name="runner" who="second cub" lead="0.86" size="0.5" stride="0.3"/>

  <group name="watcher">
    <transform>
      <translate z="-0.3"/>
      <rotate angle="-150" y="1"/>
    </transform>
    <models>
      <model file="../../models/fox.glb" animation="Survey" time="6"/>
    </models>
  </group>

  <group name="meadow">
    <models>
      <model generate="plane 200 1" shadows="false">
        <color>
          <diffuse R="96" G="132" B="62"/>
          <ambient R="60" G="84" B="52"/>
        </color>
      </model>
    </models>
  </group>
</world>
