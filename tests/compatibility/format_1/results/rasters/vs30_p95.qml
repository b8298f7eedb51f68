<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
<pipe>
  <rasterrenderer type="singlebandpseudocolor" band="1" alphaBand="-1" opacity="0.9" classificationMin="250.0" classificationMax="340.0">
    <rastershader>
      <colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="250.0" maximumValue="340.0">
        <item value="250.0" color="#2f0495" alpha="255" label="250 m/s or less"/>
        <item value="260.0" color="#5a01a4" alpha="255" label="260 m/s"/>
        <item value="270.0" color="#8105a6" alpha="255" label="270 m/s"/>
        <item value="280.0" color="#a41f98" alpha="255" label="280 m/s"/>
        <item value="290.0" color="#c23c80" alpha="255" label="290 m/s"/>
        <item value="300.0" color="#d95a69" alpha="255" label="300 m/s"/>
        <item value="310.0" color="#ec7853" alpha="255" label="310 m/s"/>
        <item value="320.0" color="#f99b3c" alpha="255" label="320 m/s"/>
        <item value="330.0" color="#fdc228" alpha="255" label="330 m/s"/>
        <item value="340.0" color="#f3ec26" alpha="255" label="340 m/s or more"/>
        <rampLegendSettings useContinuousLegend="0"/>
      </colorrampshader>
    </rastershader>
  </rasterrenderer>
  <brightnesscontrast brightness="0" contrast="0" gamma="1"/>
  <huesaturation saturation="0" grayscaleMode="0" colorizeOn="0"/>
  <rasterresampler maxOversampling="2"/>
</pipe>
<blendMode>6</blendMode>
</qgis>