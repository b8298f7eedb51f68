<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
<pipe>
  <rasterrenderer type="paletted" band="1" alphaBand="-1" opacity="0.9">
    <colorPalette>
      <paletteEntry value="1" color="#56b4e9" alpha="255" label="A: over 800 m/s"/>
      <paletteEntry value="2" color="#f0e442" alpha="255" label="B: 360 to 800 m/s"/>
      <paletteEntry value="3" color="#e69f00" alpha="255" label="C: 180 to 360 m/s"/>
      <paletteEntry value="4" color="#a33b00" alpha="255" label="D: under 180 m/s"/>
      <paletteEntry value="5" color="#cc79a7" alpha="255" label="E: 5 to 20 m of soft ground on rock"/>
    </colorPalette>
  </rasterrenderer>
  <brightnesscontrast brightness="0" contrast="0" gamma="1"/>
  <huesaturation saturation="0" grayscaleMode="0" colorizeOn="0"/>
  <rasterresampler maxOversampling="2"/>
</pipe>
<blendMode>6</blendMode>
</qgis>