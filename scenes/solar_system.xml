<?xml version="1.0" encoding="UTF-8"?>
<!-- The solar system on 26 June 2017, when Saturn's rings stood widest open to the Sun.
     Orbits, tilts and positions are true (JPL's mean elements, the IAU's poles). Sizes, distances
     and periods are compressed by the parameters below: try -D asteroids=100000. Press C for the cameras. -->
<world>
  <default name="date" value="6386" min="-36500" max="18000"/>   <!-- days from noon on 1 January 2000 -->
  <default name="distance" value="38" min="25" max="120"/>       <!-- from the Sun to the Earth -->
  <default name="distance_power" value="0.44" min="0.3" max="1"/> <!-- 1 is to scale, as for all powers -->
  <default name="size" value="1.5" min="0.1" max="2.5"/>         <!-- the Earth's radius -->
  <default name="size_power" value="0.5" min="0.2" max="1"/>
  <default name="sun" value="9" min="2" max="16"/>               <!-- its radius -->
  <default name="year" value="180" min="10" max="600"/>          <!-- in seconds -->
  <default name="year_power" value="0.6" min="0.2" max="1"/>
  <default name="day" value="30" min="2" max="120"/>             <!-- in seconds -->
  <default name="day_power" value="0.4" min="0.2" max="1"/>
  <default name="asteroids" value="2500" min="0" max="100000"/>

  <window width="1280" height="720"/>
  <render shading="modern" shadows="true" reach="12" axes="false" ambient="0.12">
    <sky file="../textures/milky_way.jpg" stars="9000" intensity="0.3" yaw="226" roll="-23"/>
  </render>
  <lights>
    <light type="point" intensity="1.3"><color><diffuse R="255" G="250" B="242"/></color></light>
  </lights>

  <!-- Cameras. The first opens; the tour takes a minute. -->
  <camera name="overview">
    <position x="-100" y="60" z="-98"/>
    <lookAt x="0" y="-10" z="0"/>
    <projection fov="48" near="0.05" far="100000"/>
  </camera>
  <use name="escort" camera="earth" planet="Earth" L="100.46457" rate="35999.37245" back="-1.3" up="1.3" side="-4.1" aim="-0.6"/>
  <use name="escort" camera="jupiter" planet="Jupiter" L="34.39644" rate="3034.74613" back="-10.5" up="1.0" side="7.5" aim="0.3"/>
  <use name="escort" camera="saturn" planet="Saturn" L="49.95424" rate="1222.49362" back="-7.5" up="4.4" side="14.2" aim="0.4"/>
  <camera name="comet" kind="ride" target="comet">
    <position x="-3.4" y="0.9" z="-2.2"/>
    <lookAt x="0" y="0" z="0.7"/>
    <projection fov="45" near="0.05" far="100000"/>
  </camera>
  <camera name="tour" kind="tour">
    <shot camera="overview" time="5" move="5"/>
    <shot camera="earth" time="8" move="5"/>
    <shot camera="jupiter" time="7" move="5"/>
    <shot camera="saturn" time="8" move="5"/>
    <shot camera="comet" time="7" move="5"/>
  </camera>

  <group name="Sun">
    <transform>
      <use name="equator" ra="286.13" dec="63.87"/>
      <rotate time="${day * (360 / 14.1844) ^ day_power}" y="1"/>
      <scale x="$sun" y="$sun" z="$sun"/>
    </transform>
    <models>
      <model generate="sphere 1 192 96" shadows="false">
        <color><diffuse/><ambient/><emissive R="240" G="250" B="255" intensity="2.8"/></color>
        <texture file="../textures/sun.jpg"/>
      </model>
    </models>
  </group>

  <!-- au, e, i, node, peri (its longitude) and L are the elements at J2000; rate is L's, in degrees a century.
       ra and dec give the north pole; spin is in degrees a day. -->
  <use name="planet" id="Mercury" km="2440.53" flat="0.00093" ra="281.01" dec="61.42" spin="6.1385108"
       au="0.38709927" e="0.20563593" i="7.00498" node="48.33077" peri="77.45780" L="252.25032" rate="149472.67411"
       map="mercury.jpg" R="170" G="160" B="150"/>
  <use name="planet" id="Venus" km="6051.8" flat="0" ra="272.76" dec="67.16" spin="-1.4813688"
       au="0.72333566" e="0.00677672" i="3.39468" node="76.67984" peri="131.60247" L="181.97910" rate="58517.81539"
       map="venus.jpg" R="235" G="205" B="140" air="0.7"/>
  <use name="planet" id="Earth" km="6378.1366" flat="0.00335" ra="0" dec="90" spin="360.9856235"
       au="1.00000261" e="0.01671123" i="0" node="0" peri="102.93768" L="100.46457" rate="35999.37245"
       map="earth.jpg" R="105" G="160" B="255" air="1.3" turn="-150" surface="earth" moons="earth's moon"/>
  <use name="planet" id="Mars" km="3396.19" flat="0.00589" ra="317.68" dec="52.89" spin="350.8919824"
       au="1.52371034" e="0.09339410" i="1.84969" node="49.55954" peri="-23.94363" L="-4.55343" rate="19140.30268"
       map="mars.jpg" R="235" G="140" B="100" air="0.4" moons="mars's moons"/>
  <use name="planet" id="Jupiter" km="71492" flat="0.06487" ra="268.06" dec="64.50" spin="870.536"
       au="5.20288700" e="0.04838624" i="1.30440" node="100.47391" peri="14.72848" L="34.39644" rate="3034.74613"
       map="jupiter.jpg" R="220" G="195" B="165" air="0.12" moons="jupiter's moons"/>
  <use name="planet" id="Saturn" km="60268" flat="0.09796" ra="40.59" dec="83.54" spin="810.7939024"
       au="9.53667594" e="0.05386179" i="2.48599" node="113.66242" peri="92.59888" L="49.95424" rate="1222.49362"
       map="saturn.jpg" R="225" G="205" B="160" air="0.12" surface="ringed" moons="saturn's moons"/>
  <use name="planet" id="Uranus" km="25559" flat="0.02293" ra="257.31" dec="-15.18" spin="-501.1600928"
       au="19.18916464" e="0.04725744" i="0.77264" node="74.01693" peri="170.95428" L="313.23810" rate="428.48203"
       map="uranus.jpg" R="150" G="215" B="230" air="0.5"/>
  <use name="planet" id="Neptune" km="24764" flat="0.01708" ra="299.33" dec="42.95" spin="536.3128492"
       au="30.06992276" e="0.00859048" i="1.77004" node="131.78423" peri="44.96476" L="-55.12003" rate="218.45945"
       map="neptune.jpg" R="100" G="140" B="255" air="0.5" moons="neptune's moon"/>

  <!-- a is in km. M is the mean anomaly at the epoch, in days from J2000, and n its rate in degrees a day.
       The angles refer to the plane whose pole ra and dec give: the planet's equator, unless named here. -->
  <define name="earth's moon">
    <use name="moon" id="Moon" moon_km="1737.4" a="384400" e="0.0554" i="5.16" node="125.08" peri="318.15"
         M="135.27" n="13.176358" epoch="0" ra="270" dec="66.561" spread="0.55" map="moon.jpg" bumps="../textures/moon_normal.jpg"/>
  </define>
  <define name="mars's moons">
    <use name="moon" id="Phobos" moon_km="11.08" a="9376" e="0.0151" i="1.075" node="207.784" peri="150.057"
         M="91.059" n="1128.8447569" epoch="-18262.5" map="deimos.jpg" shape="asteroid 1 4 --seed 3"/>
    <use name="moon" id="Deimos" moon_km="6.2" a="23458" e="0.0002" i="1.788" node="24.525" peri="260.729"
         M="325.329" n="285.161879" epoch="-18262.5" map="deimos.jpg" shape="asteroid 1 4 --seed 4"/>
  </define>
  <define name="jupiter's moons">
    <use name="moon" id="Io" moon_km="1821.49" a="421800" e="0.0041" i="0.036" node="43.977" peri="84.129"
         M="342.021" n="203.4889583" epoch="-1080.5" spread="0.8" map="io.jpg"/>
    <use name="moon" id="Europa" moon_km="1560.8" a="671100" e="0.0094" i="0.466" node="219.106" peri="88.970"
         M="171.016" n="101.3747242" epoch="-1080.5" spread="0.8" map="europa.jpg"/>
    <use name="moon" id="Ganymede" moon_km="2631.2" a="1070400" e="0.0013" i="0.177" node="63.552" peri="192.417"
         M="317.540" n="50.3176072" epoch="-1080.5" spread="0.8" map="ganymede.jpg"/>
    <use name="moon" id="Callisto" moon_km="2410.3" a="1882700" e="0.0074" i="0.192" node="298.848" peri="52.643"
         M="181.408" n="21.5710728" epoch="-1080.5" spread="0.8" map="mercury.jpg"/>
  </define>
  <define name="saturn's moons">
    <use name="moon" id="Enceladus" moon_km="252.1" a="238042" e="0" i="0.003" node="342.507" peri="0.076"
         M="199.686" n="262.7318978" epoch="0" spread="1.5" map="enceladus.jpg"/>
    <use name="moon" id="Titan" moon_km="2575" a="1221865" e="0.0288" i="0.306" node="28.060" peri="180.532"
         M="163.310" n="22.5769756" epoch="0" map="titan.jpg"/>
  </define>
  <define name="neptune's moon">
    <use name="moon" id="Triton" moon_km="1352.6" a="354759" e="0" i="156.865" node="177.608" peri="66.142"
         M="352.257" n="61.2572638" epoch="0" map="enceladus.jpg"/>
  </define>

  <group name="belt">
    <let name="level" value="${clamp(round(7.4 - log10(asteroids + 1)), 2, 4)}"/> <!-- the more rocks, the plainer -->
    <repeat count="$asteroids" index="k" seed="1">
      <let name="au" value="${2.1 + random(0.7) + random(0.7)}"/>
      <let name="radius" value="${size * (0.03 + 0.13 * random() ^ 7)}"/>
      <let name="grey" value="${random(140, 220)}"/>
      <group>
        <transform>
          <orbit a="${distance * au ^ distance_power}" e="${random(0.05)}" inclination="${random(5)}"
                 node="${random(360)}" periapsis="${random(360)}" anomaly="${random(360)}"
                 time="${year * au ^ (1.5 * year_power)}" show="false"/>
          <rotate time="${random(6, 30)}" x="${random(-1, 1)}" y="1" z="${random(-1, 1)}"/>
          <scale x="$radius" y="$radius" z="$radius"/>
        </transform>
        <models>
          <model generate="asteroid 1 $level --seed ${1 + k % 6}" shadows="false">
            <color><diffuse R="$grey" G="${grey * 0.92}" B="${grey * 0.82}"/><ambient R="95" G="88" B="84"/></color>
          </model>
        </models>
      </group>
    </repeat>
  </group>

  <!-- The comet rides a Catmull-Rom curve round an ellipse. Its points crowd far from the Sun, so it slows there. -->
  <group>
    <transform>
      <rotate angle="165" y="1"/>
      <rotate angle="-24" x="1"/>
    </transform>
    <group name="comet" label="Comet">
      <transform>
        <translate time="${1.2 * year}" align="true" phase="0.9">
          <repeat count="20" index="k">
            <let name="angle" value="${tau * k / 20 + 0.45 * sin(tau * k / 20)}"/>
            <point x="${2.2 * distance * (cos(angle) - 0.7)}" z="${-1.57 * distance * sin(angle)}"/>
          </repeat>
          <color><diffuse R="90" G="150" B="160"/></color>
        </translate>
      </transform>
      <!-- A straight blue tail of gas, a curved one of dust, and the glow round the nucleus. -->
      <particles from="Sun" count="2400" life="4" wind="9" reach="$distance" spread="0.42" inherit="1" size="1.1"
                 R="90" G="160" B="255" intensity="0.028"/>
      <particles from="Sun" count="1500" life="7" wind="2.6" reach="$distance" spread="0.35" inherit="0.72" size="1.5"
                 R="255" G="235" B="200" intensity="0.02"/>
      <particles from="Sun" count="240" life="2.5" wind="0.5" reach="$distance" spread="0.4" inherit="1" size="0.7"
                 R="170" G="230" B="255" intensity="0.02"/>
      <group>
        <transform>
          <rotate time="24" x="1" y="0.2"/>
          <scale x="${0.3 * size}" y="${0.3 * size}" z="${0.3 * size}"/>
        </transform>
        <models>
          <model generate="patch ../models/comet.patch 8">
            <color><diffuse R="225" G="220" B="215"/></color>
            <texture file="../textures/rock.jpg"/>
          </model>
        </models>
      </group>
    </group>
  </group>

  <!-- The pieces that all of the above is made of. -->
  <define name="planet">
    <default name="surface" value="globe"/>
    <default name="moons" value="nothing"/>
    <default name="air" value="0"/>
    <default name="turn" value="0"/>
    <let name="radius" value="${size * (km / 6378.1366) ^ size_power}"/>
    <group name="$id" label="$id">
      <transform>
        <orbit a="${distance * au ^ distance_power}" e="$e" inclination="$i" node="$node" periapsis="${peri - node}"
               anomaly="${L + rate * date / 36525 - peri}" time="${year * (36000 / rate) ^ year_power}">
          <color><diffuse R="$R" G="$G" B="$B"/></color>
        </orbit>
      </transform>
      <group name="$id globe">
        <transform>
          <use name="equator"/>
          <rotate angle="$turn" time="${sign(spin) * day * (360 / abs(spin)) ^ day_power}" y="1"/>
          <scale x="$radius" y="${radius * (1 - flat)}" z="$radius"/>
        </transform>
        <use name="$surface"/>
      </group>
      <use name="$moons"/>
    </group>
  </define>

  <define name="moon">
    <default name="spread" value="1"/>
    <default name="shape" value="sphere 1 192 96"/>
    <default name="bumps" value=""/>
    <let name="period" value="${day * (360 / n) ^ day_power}"/>
    <let name="anomaly" value="${(M + n * (date - epoch)) % 360}"/>
    <let name="own" value="${size * max(0.04, 0.8 * (moon_km / 6378.1366) ^ (0.4 + 0.6 * size_power))}"/>
    <group name="$id">
      <transform>
        <use name="equator"/>
        <rotate angle="$node" y="1"/>
        <rotate angle="$i" x="1"/>
        <orbit a="${spread * radius * (a / km) ^ 0.4}" e="$e" periapsis="$peri" anomaly="$anomaly" time="$period" show="false"/>
        <rotate angle="${peri + anomaly + 90}" time="$period" y="1"/> <!-- one face to its planet -->
        <scale x="$own" y="$own" z="$own"/>
      </transform>
      <models>
        <model generate="$shape">
          <color><diffuse intensity="1.25"/><ambient R="44" G="50" B="66"/></color>
          <texture file="../textures/$map"/>
          <texture file="$bumps" map="normal"/>
        </model>
      </models>
    </group>
  </define>

  <!-- Turns +Y to the pole at ra and dec, and +X to where that equator rises through the Earth's. -->
  <define name="equator">
    <rotate angle="-23.439" x="1"/>
    <rotate angle="${ra + 90}" y="1"/>
    <rotate angle="${90 - dec}" x="1"/>
  </define>

  <define name="globe">
    <models>
      <model generate="sphere 1 192 96">
        <color><diffuse R="235" G="235" B="235"/><ambient R="50" G="58" B="76"/></color>
        <texture file="../textures/$map"/>
        <atmosphere R="$R" G="$G" B="$B" intensity="$air" height="0.02"/>
      </model>
    </models>
  </define>

  <define name="ringed">
    <use name="globe"/>
    <models>
      <model generate="ring 1.2 2.3 256">
        <color><diffuse intensity="1.3"/></color>
        <texture file="../textures/saturn_rings.png"/>
      </model>
    </models>
  </define>

  <define name="earth">
    <models>
      <model generate="sphere 1 192 96">
        <color>
          <diffuse R="255" G="255" B="255"/>
          <specular R="130" G="125" B="115"/>
          <shininess value="70"/>
          <emissive R="255" G="205" B="140" intensity="2.5"/>
        </color>
        <texture file="../textures/$map"/>
        <texture file="../textures/earth_normal.jpg" map="normal"/>
        <texture file="../textures/earth_specular.jpg" map="specular"/>
        <texture file="../textures/earth_night.jpg" map="night"/>
        <atmosphere R="$R" G="$G" B="$B" intensity="$air" height="0.04"/>
      </model>
    </models>
    <group name="clouds">
      <transform>
        <rotate time="${20 * day}" y="1"/>
        <scale x="1.006" y="1.006" z="1.006"/>
      </transform>
      <models>
        <model generate="sphere 1 192 96" shadows="false">
          <color><diffuse R="245" G="245" B="245"/><ambient R="25" G="28" B="36"/></color>
          <texture file="../textures/earth_clouds.png"/>
        </model>
      </models>
    </group>
  </define>

  <!-- A camera that goes round the Sun with a planet, and so keeps it in the same light. Distances are in Earth radii. -->
  <define name="escort">
    <group>
      <transform>
        <rotate angle="${L + rate * date / 36525}" time="${year * (36000 / rate) ^ year_power}" y="1"/>
        <scale x="$size" y="$size" z="$size"/>
      </transform>
      <camera name="$camera" target="$planet">
        <position x="$back" y="$up" z="$side"/>
        <lookAt x="$aim"/>
        <projection fov="40" near="0.05" far="100000"/>
      </camera>
    </group>
  </define>

  <define name="nothing"/>
</world>
