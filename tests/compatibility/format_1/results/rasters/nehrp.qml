<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
<pipe>
  <rasterrenderer type="paletted" band="1" alphaBand="-1" opacity="0.9">
    <colorPalette>
      <paletteEntry value="1" color="#31688e" alpha="255" label="A: over 1500 m/s"/>
      <paletteEntry value="2" color="#56b4e9" alpha="255" label="B: 760 to 1500 m/s"/>
      <paletteEntry value="3" color="#f0e442" alpha="255" label="C: 360 to 760 m/s"/>
      <paletteEntry value="4" color="#e69f00" alpha="255" label="D: 180 to 360 m/s"/>
      <paletteEntry value="5" color="#a33b00" alpha="255" label="E: under 180 m/s"/>
    </colorPalette>
  </rasterrenderer>
  <brightnesscontrast brightness="0" contrast="0" gamma="1"/>
  <huesaturation saturation="0" grayscaleMode="0" colorizeOn="0"/>
  <rasterresampler maxOversampling="2"/>
</pipe>
<blendMode>6</blendMode>
</qgis>