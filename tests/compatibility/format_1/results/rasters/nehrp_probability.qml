<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
<pipe>
  <rasterrenderer type="singlebandpseudocolor" band="1" alphaBand="-1" opacity="0.9" classificationMin="0.0" classificationMax="1.0">
    <rastershader>
      <colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="0.0" maximumValue="1.0">
        <item value="0.0" color="#f5f4f9" alpha="255" label="0"/>
        <item value="0.1" color="#eae9f3" alpha="255" label="0.1"/>
        <item value="0.2" color="#dbdbeb" alpha="255" label="0.2"/>
        <item value="0.3" color="#c6c6e1" alpha="255" label="0.3"/>
        <item value="0.4" color="#b0afd4" alpha="255" label="0.4"/>
        <item value="0.5" color="#9a96c6" alpha="255" label="0.5"/>
        <item value="0.6" color="#8480bb" alpha="255" label="0.6"/>
        <item value="0.7" color="#7363ac" alpha="255" label="0.7"/>
        <item value="0.8" color="#63449c" alpha="255" label="0.8"/>
        <item value="0.9" color="#52248d" alpha="255" label="0.9"/>
        <item value="1.0" color="#430880" alpha="255" label="1"/>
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