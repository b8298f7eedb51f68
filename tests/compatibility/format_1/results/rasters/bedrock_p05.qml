<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
<pipe>
  <rasterrenderer type="singlebandpseudocolor" band="1" alphaBand="-1" opacity="0.9" classificationMin="40.0" classificationMax="90.0">
    <rastershader>
      <colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="40.0" maximumValue="90.0">
        <item value="40.0" color="#002c67" alpha="255" label="40 m or less"/>
        <item value="45.0" color="#243c6e" alpha="255" label="45 m"/>
        <item value="50.0" color="#404c6b" alpha="255" label="50 m"/>
        <item value="55.0" color="#575d6d" alpha="255" label="55 m"/>
        <item value="60.0" color="#6b6d71" alpha="255" label="60 m"/>
        <item value="65.0" color="#7f7d78" alpha="255" label="65 m"/>
        <item value="70.0" color="#968f77" alpha="255" label="70 m"/>
        <item value="75.0" color="#ada271" alpha="255" label="75 m"/>
        <item value="80.0" color="#c5b567" alpha="255" label="80 m"/>
        <item value="85.0" color="#dfca56" alpha="255" label="85 m"/>
        <item value="90.0" color="#f9df3a" alpha="255" label="90 m or more"/>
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