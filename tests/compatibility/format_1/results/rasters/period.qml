<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
<pipe>
  <rasterrenderer type="paletted" band="1" alphaBand="-1" opacity="0.9">
    <colorPalette>
      <paletteEntry value="1" color="#56b4e9" alpha="255" label="I: under 0.2 s"/>
      <paletteEntry value="2" color="#f0e442" alpha="255" label="II: 0.2 to 0.4 s"/>
      <paletteEntry value="3" color="#e69f00" alpha="255" label="III: 0.4 to 0.6 s"/>
      <paletteEntry value="4" color="#a33b00" alpha="255" label="IV: over 0.6 s"/>
    </colorPalette>
  </rasterrenderer>
  <brightnesscontrast brightness="0" contrast="0" gamma="1"/>
  <huesaturation saturation="0" grayscaleMode="0" colorizeOn="0"/>
  <rasterresampler maxOversampling="2"/>
</pipe>
<blendMode>6</blendMode>
</qgis>