<!-- A ribbed ball, the smooth surface of a cage fitted to it, and the ball again, following a moved copy of that cage.
     Press F1 and click the last to drag the cage. The files are from these commands:
       generator isosurface "sqrt(x^2+y^2+z^2) - 1 + 0.04*sin(14*y)" 2.3 36 ribbed.glb
       generator fit ribbed.glb 24 ribbed_cage.obj -->
<world>
  <window width="1100" height="460"/>
  <render axes="false"/>
  <camera><position y="3" z="12"/><lookAt y="0.3"/><projection fov="20"/></camera>
  <lights><light type="directional" dirx="0.5" diry="1" dirz="0.7"/></lights>
  <group>
    <transform><translate x="-3"/></transform>
    <models><model file="../../models/ribbed.glb"/></models>
  </group>
  <group>
    <models><model generate="fit ../../models/ribbed.glb 24" subdivide="4"/></models>
  </group>
  <group name="reshaped">
    <transform><translate x="3"/></transform>
    <models><model generate="reshape ../../models/ribbed.glb ../../models/ribbed_cage.obj ../../models/ribbed_moved.obj"/></models>
  </group>
</world>
