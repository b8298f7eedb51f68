<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
<pipe>
  <rasterrenderer type="singlebandpseudocolor" band="1" alphaBand="-1" opacity="0.9" classificationMin="8.0" classificationMax="20.0">
    <rastershader>
      <colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="8.0" maximumValue="20.0">
        <item value="8.0" color="#f3f689" alpha="255" label="8 s or less"/>
        <item value="10.0" color="#fbad14" alpha="255" label="10 s"/>
        <item value="12.0" color="#ec6825" alpha="255" label="12 s"/>
        <item value="14.0" color="#bf3951" alpha="255" label="14 s"/>
        <item value="16.0" color="#83206a" alpha="255" label="16 s"/>
        <item value="18.0" color="#460b68" alpha="255" label="18 s"/>
        <item value="20.0" color="#090621" alpha="255" label="20 s or more"/>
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