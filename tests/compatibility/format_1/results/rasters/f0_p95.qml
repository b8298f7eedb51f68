<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
<pipe>
  <rasterrenderer type="singlebandpseudocolor" band="1" alphaBand="-1" opacity="0.9" classificationMin="1.2" classificationMax="3.2">
    <rastershader>
      <colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="1.2" maximumValue="3.2">
        <item value="1.2" color="#471669" alpha="255" label="1.2 Hz or less"/>
        <item value="1.4" color="#45347f" alpha="255" label="1.4 Hz"/>
        <item value="1.6" color="#3c4e8a" alpha="255" label="1.6 Hz"/>
        <item value="1.8" color="#30678d" alpha="255" label="1.8 Hz"/>
        <item value="2.0" color="#277d8e" alpha="255" label="2 Hz"/>
        <item value="2.2" color="#1f938b" alpha="255" label="2.2 Hz"/>
        <item value="2.4" color="#23a982" alpha="255" label="2.4 Hz"/>
        <item value="2.6" color="#42be71" alpha="255" label="2.6 Hz"/>
        <item value="2.8" color="#72cf55" alpha="255" label="2.8 Hz"/>
        <item value="3.0" color="#afdc2e" alpha="255" label="3 Hz"/>
        <item value="3.2" color="#ece41a" alpha="255" label="3.2 Hz or more"/>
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