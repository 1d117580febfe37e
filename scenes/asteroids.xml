<?xml version="1.0" encoding="UTF-8"?>
<!-- 7,098 real asteroids and the planets, at true distances (in au) and periods. Only their sizes are enlarged.
     The first camera turns with Jupiter, so the two swarms of Trojans stand still, 60 degrees ahead of it and behind it.
     Press C for the others, and try -D date=today. The scene lasts for one of Jupiter's years. -->
<world length="${11.8626 * year}">
  <default name="date" value="2023-01-01" min="${2000-01-01}" max="${2050-01-01}"/>
  <default name="year" value="8" min="1" max="60"/>     <!-- in seconds -->
  <default name="size" value="1" min="0.05" max="4"/>   <!-- of the asteroids -->
  <default name="table" value="tables/asteroids.csv"/>
  <let name="day" value="${year / 365.2569}"/>

  <window width="1280" height="720"/>
  <render shading="modern" axes="false"><background R="2" G="3" B="8"/></render>
  <lights><light type="point"/></lights>

  <group name="Jupiter's frame">
    <transform><rotate angle="${34.39644 + 360 * date / 4332.8171}" time="${4332.8171 * day}" y="1"/></transform>
    <camera name="trojans">
      <position x="0.9" y="17" z="0"/><lookAt x="0.9"/><up z="-1"/>
      <projection fov="42" near="0.1" far="5000"/>
    </camera>
  </group>
  <camera name="belt"><position y="10.5" z="14.5"/><lookAt y="-0.4"/><projection fov="30" near="0.1" far="27"/></camera>
  <camera name="kuiper"><position y="72" z="88"/><lookAt y="-9"/><projection fov="42" near="0.1" far="5000"/></camera>

  <caption place="top-left" size="6">${date + t / day:date}</caption>
  <use name="legend" words="Near Mars or the Earth" R="255" G="90" B="80"/>
  <use name="legend" words="Main belt" R="235" G="205" B="160"/>
  <use name="legend" words="Outer belt and Hildas" R="255" G="140" B="40"/>
  <use name="legend" words="Jupiter's Trojans" R="90" G="235" B="130"/>
  <use name="legend" words="Centaurs" R="215" G="130" B="255"/>
  <use name="legend" words="Beyond Neptune" R="100" G="170" B="255"/>
  <define name="legend"><caption place="bottom-left" size="3.2" R="$R" G="$G" B="$B">$words</caption></define>

  <group name="Sun">
    <models>
      <model generate="sphere 0.13 48 24">
        <color><diffuse/><ambient/><emissive R="255" G="214" B="150" intensity="4"/></color>
        <corona size="3.5" rays="0.3" glare="0.4"/>
      </model>
    </models>
  </group>

  <repeat file="tables/planets.csv">
    <let name="radius" value="${0.065 * (radius_km / 6378) ^ 0.4 * max(1, distance_au / 6) ^ 0.8}"/>
    <group name="$name" label="$name">
      <transform>
        <orbit a="$distance_au" e="$eccentricity" inclination="$inclination" node="$node" periapsis="${perihelion - node}"
               anomaly="${longitude - perihelion}" epoch="${-date * day}" time="${period_days * day}">
          <color><diffuse R="150" G="170" B="210"/></color>
        </orbit>
        <scale x="$radius" y="$radius" z="$radius"/>
      </transform>
      <models>
        <model generate="sphere 1 48 24">
          <color><diffuse R="255" G="255" B="255"/><ambient R="215" G="215" B="215"/></color>
          <texture file="../textures/$map"/>
        </model>
      </models>
    </group>
  </repeat>

  <!-- The columns have JPL's names. H is the absolute magnitude, which is less for a larger body. J2000 is MJD 51544.5. -->
  <group name="asteroids">
    <repeat file="$table">
      <default name="h" value="18"/>
      <default name="ma" value="0"/>
      <let name="radius" value="${size * 0.015 * 1.1 ^ (11 - h) * max(1, q / 3) ^ 0.6}"/>
      <group name="$full_name">
        <transform>
          <orbit q="$q" e="$e" inclination="$i" node="$om" periapsis="$w" anomaly="$ma"
                 epoch="${(epoch_mjd - 51544.5 - date) * day}" year="$year" show="false"/>
          <scale x="$radius" y="$radius" z="$radius"/>
        </transform>
        <use name="$class"/>
      </group>
    </repeat>
  </group>

  <!-- JPL's classes of orbits. -->
  <define name="IEO"><use name="AMO"/></define>
  <define name="ATE"><use name="AMO"/></define>
  <define name="APO"><use name="AMO"/></define>
  <define name="MCA"><use name="AMO"/></define>
  <define name="AMO"><use name="dot" R="255" G="90" B="80"/></define>
  <define name="IMB"><use name="MBA"/></define>
  <define name="MBA"><use name="dot" R="235" G="205" B="160"/></define>
  <define name="OMB"><use name="dot" R="255" G="140" B="40"/></define>
  <define name="TJN"><use name="dot" R="90" G="235" B="130"/></define>
  <define name="CEN"><use name="dot" R="215" G="130" B="255"/></define>
  <define name="TNO"><use name="dot" R="100" G="170" B="255"/></define>
  <define name="PAA"><use name="AST"/></define>
  <define name="HYA"><use name="AST"/></define>
  <define name="AST"><use name="dot" R="200" G="200" B="200"/></define>
  <define name="dot">
    <models>
      <model generate="sphere 1 12 6"><color><diffuse/><ambient/><emissive R="$R" G="$G" B="$B"/></color></model>
    </models>
  </define>
</world>
