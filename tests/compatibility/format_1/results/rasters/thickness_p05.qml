<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
<pipe>
  <rasterrenderer type="singlebandpseudocolor" band="1" alphaBand="-1" opacity="0.9" classificationMin="15.0" classificationMax="60.0">
    <rastershader>
      <colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="15.0" maximumValue="60.0">
        <item value="15.0" color="#ece41a" alpha="255" label="15 m or less"/>
        <item value="20.0" color="#a8db33" alpha="255" label="20 m"/>
        <item value="25.0" color="#67cb5c" alpha="255" label="25 m"/>
        <item value="30.0" color="#35b778" alpha="255" label="30 m"/>
        <item value="35.0" color="#1f9f87" alpha="255" label="35 m"/>
        <item value="40.0" color="#23888d" alpha="255" label="40 m"/>
        <item value="45.0" color="#2d6e8e" alpha="255" label="45 m"/>
        <item value="50.0" color="#39548b" alpha="255" label="50 m"/>
        <item value="55.0" color="#443781" alpha="255" label="55 m"/>
        <item value="60.0" color="#471669" alpha="255" label="60 m or more"/>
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