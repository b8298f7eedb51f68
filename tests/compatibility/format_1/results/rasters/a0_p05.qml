<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
<pipe>
  <rasterrenderer type="singlebandpseudocolor" band="1" alphaBand="-1" opacity="0.9" classificationMin="4.84" classificationMax="5.0">
    <rastershader>
      <colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="4.84" maximumValue="5.0">
        <item value="4.84" color="#fcf0b1" alpha="255" label="4.84 or less"/>
        <item value="4.86" color="#feba80" alpha="255" label="4.86"/>
        <item value="4.88" color="#fb8460" alpha="255" label="4.88"/>
        <item value="4.9" color="#e65262" alpha="255" label="4.9"/>
        <item value="4.92" color="#bb3877" alpha="255" label="4.92"/>
        <item value="4.94" color="#8c2980" alpha="255" label="4.94"/>
        <item value="4.96" color="#5e177f" alpha="255" label="4.96"/>
        <item value="4.98" color="#2f1062" alpha="255" label="4.98"/>
        <item value="5.0" color="#09071f" alpha="255" label="5 or more"/>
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