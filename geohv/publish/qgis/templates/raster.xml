{# A surface has an opacity, and the hillshade none. Both are multiplied, so a base map shows. #}
<pipe>
  {% if ramp %}
  <rasterrenderer type="singlebandpseudocolor" band="1" alphaBand="-1" opacity="{{ opacity or 1 }}" classificationMin="{{ ramp.values[0] }}" classificationMax="{{ ramp.values[-1] }}">
    <rastershader>
      <colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="{{ ramp.values[0] }}" maximumValue="{{ ramp.values[-1] }}">
        {% for value in ramp.values %}
        <item value="{{ value }}" color="{{ ramp.colours[loop.index0] }}" alpha="255" label="{{ labels[loop.index0] }}"/>
        {% endfor %}
        <rampLegendSettings useContinuousLegend="0"/>
      </colorrampshader>
    </rastershader>
  </rasterrenderer>
  {% else %}
  <rasterrenderer type="paletted" band="1" alphaBand="-1" opacity="{{ opacity }}">
    <colorPalette>
      {% for class in classes %}
      <paletteEntry value="{{ class.code }}" color="{{ class.colour }}" alpha="255" label="{{ class.label }}"/>
      {% endfor %}
    </colorPalette>
  </rasterrenderer>
  {% endif %}
  <brightnesscontrast brightness="0" contrast="0" gamma="1"/>
  <huesaturation saturation="0" grayscaleMode="0" colorizeOn="0"/>
  <rasterresampler maxOversampling="2"{% if not opacity %} zoomedInResampler="bilinear" zoomedOutResampler="bilinear"{% endif %}/>
</pipe>
<blendMode>6</blendMode>
