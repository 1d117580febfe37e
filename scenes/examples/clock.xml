<!-- A pendulum clock. The pendulum and the hands are formulas of the time; the second hand ticks by keys. -->
<world>
  <default name="hour" value="10" min="0" max="12"/>
  <default name="minute" value="9" min="0" max="60"/>
  <let name="seconds" value="${3600 * hour + 60 * minute + t}"/>

  <window width="1280" height="720"/>
  <render shading="modern" shadows="true" axes="false" exposure="1.15"/>
  <camera>
    <position x="2.6" y="-0.6" z="11.5"/>
    <lookAt x="0" y="-1.25"/>
    <projection fov="34" near="1" far="50"/>
  </camera>
  <lights>
    <light type="spot" posx="-5" posy="4" posz="9" dirx="5" diry="-5" dirz="-9" cutoff="33" softness="0.9" intensity="1.5">
      <color><diffuse R="255" G="232" B="200"/></color>
    </light>
  </lights>

  <define name="brass">
    <color><diffuse R="240" G="190" B="95"/><metal value="0.85"/><roughness value="0.35"/></color>
  </define>
  <define name="wood">
    <color><diffuse R="112" G="56" B="28"/><ambient R="46" G="24" B="14"/><specular R="70" G="60" B="50"/><shininess value="50"/></color>
  </define>
  <define name="ink">
    <color><diffuse R="24" G="22" B="26"/><ambient R="10" G="10" B="12"/></color>
  </define>
  <!-- A box with its centre at x, y, z. -->
  <define name="block">
    <default name="x" value="0"/>
    <default name="y" value="0"/>
    <default name="z" value="0"/>
    <group>
      <transform><translate x="$x" y="$y" z="$z"/></transform>
      <models><model generate="box $size"/></models>
    </group>
  </define>
  <!-- A model that was made round the Y axis, turned to face us. -->
  <define name="disc">
    <group>
      <transform><translate z="$z"/><rotate angle="90" x="1"/></transform>
      <models><model generate="$shape"/></models>
    </group>
  </define>
  <define name="hand">
    <group>
      <transform><translate y="${-length / 6}" z="$z"/><scale z="0.25"/></transform>
      <models><model generate="cone $width ${length * 7 / 6} 12 1"/></models>
    </group>
  </define>

  <group name="wall">
    <color><diffuse R="62" G="104" B="104"/><ambient R="26" G="40" B="44"/></color>
    <use name="block" z="-0.75" size="40 20 0.1"/>
  </group>

  <group name="case">
    <use name="wood"/>
    <use name="disc" z="-0.7" shape="cylinder 1.55 0.75 96"/>
    <use name="disc" z="0.05" shape="torus 1.42 0.14 96 16"/>
    <use name="block" y="-2.5" z="-0.65" size="2 2.8 0.1"/>
    <use name="block" x="-1" y="-2.5" z="-0.4" size="0.14 2.8 0.6"/>
    <use name="block" x="1" y="-2.5" z="-0.4" size="0.14 2.8 0.6"/>
    <use name="block" y="-3.95" z="-0.35" size="2.4 0.14 0.7"/>
    <use name="block" y="-4.1" z="-0.42" size="2 0.16 0.56"/>
  </group>

  <group name="dial">
    <group>
      <color><diffuse R="245" G="236" B="212"/><ambient R="90" G="84" B="72"/></color>
      <use name="disc" z="0" shape="cylinder 1.3 0.08 96"/>
    </group>
    <group>
      <use name="brass"/>
      <use name="disc" z="0.11" shape="torus 1.26 0.05 96 12"/>
      <use name="disc" z="0.08" shape="cylinder 0.06 0.17 24"/>
    </group>
    <repeat count="60" index="i">
      <let name="is_hour" value="${i % 5 == 0}"/>
      <group>
        <transform><rotate angle="${6 * i}" z="1"/></transform>
        <use name="ink"/>
        <use name="block" y="${if(is_hour, 1.03, 1.11)}" z="0.08" size="${if(is_hour, 0.06, 0.016)} ${if(is_hour, 0.24, 0.08)} 0.01"/>
      </group>
    </repeat>
  </group>

  <group name="hour hand">
    <transform><rotate angle="${seconds / 120}" z="-1"/></transform>
    <use name="ink"/>
    <use name="hand" length="0.78" width="0.075" z="0.12"/>
  </group>
  <group name="minute hand">
    <transform><rotate angle="${seconds / 10}" z="-1"/></transform>
    <use name="ink"/>
    <use name="hand" length="1.15" width="0.055" z="0.16"/>
  </group>
  <group name="second hand">
    <transform>
      <!-- It jumps 6 degrees in each second, and the ease overshoots, as a real hand does. -->
      <rotate z="-1" loop="repeat" ease="cubic-bezier(0.3, 2.2, 0.6, 1)">
        <repeat count="60" index="i">
          <key at="$i" angle="${6 * i}"/>
          <key at="${i + 0.75}" angle="${6 * i}"/>
        </repeat>
        <key at="60" angle="360"/>
      </rotate>
    </transform>
    <color><diffuse R="200" G="30" B="24"/><ambient R="70" G="10" B="8"/></color>
    <use name="hand" length="1.18" width="0.024" z="0.2"/>
  </group>

  <group name="pendulum">
    <transform>
      <translate z="-0.35"/>
      <!-- For small swings a pendulum is a harmonic oscillator. This one's period is 2 seconds. -->
      <rotate angle="${8.5 * sin(tau * t / 2)}" z="1"/>
    </transform>
    <use name="brass"/>
    <use name="block" y="-1.9" size="0.06 3.6 0.03"/>
    <group name="bob">
      <transform><translate y="-3.1"/><scale z="0.3"/></transform>
      <models><model generate="sphere 0.42 48 24"/></models>
    </group>
  </group>

  <caption place="bottom-right" size="6" R="255" G="232" B="200">${floor(seconds / 3600) % 24:02d}:${floor(seconds / 60) % 60:02d}:${floor(seconds) % 60:02d}</caption>
</world>
