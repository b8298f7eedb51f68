{# Symbols in QGIS's XML. Sizes arrive in pixels and leave in millimetres. #}

{% set MM = 25.4 / 96 %}

{% macro mm(pixels) %}{{ (pixels * MM) | round(3) }}{% endmacro %}

{% macro rgba(colour, opacity=1) -%}
{% if colour %}
{{- colour[1:3] | int(base=16) }},{{ colour[3:5] | int(base=16) }},{{ colour[5:7] | int(base=16) }},{{ (255 * opacity) | round | int -}}
{% else %}0,0,0,0{% endif %}
{%- endmacro %}

{% macro options(values) %}
<Option type="Map">
  {% for name, value in values.items() %}
  <Option name="{{ name }}" type="QString" value="{{ value }}"/>
  {% endfor %}
</Option>
{% endmacro %}

{% macro by_feature(properties, tag="data_defined_properties") %}
<{{ tag }}>
  <Option type="Map">
    <Option name="type" type="QString" value="collection"/>
    <Option name="properties" type="Map">
      {% for name, expression in properties.items() if expression %}
      <Option name="{{ name }}" type="Map">
        <Option name="active" type="bool" value="true"/>
        <Option name="expression" type="QString" value="{{ expression }}"/>
        <Option name="type" type="int" value="3"/>
      </Option>
      {% endfor %}
    </Option>
  </Option>
</{{ tag }}>
{% endmacro %}

{% macro layer(class, values, properties={}, level=0) %}
<layer class="{{ class }}" enabled="1" locked="0" pass="{{ level }}">
  {{ options(values) }}
  {{ by_feature(properties) }}
  {{ caller() if caller is defined }}
</layer>
{% endmacro %}

{% macro marker(shape, size, fill, stroke, width, properties={}, angle=0, dotted=false, level=0) %}
{{ layer("SimpleMarker", {
  "name": "cross2" if shape == "cross" else shape, "size": mm(size), "size_unit": "MM",
  "color": fill, "outline_color": stroke, "outline_width": mm(width), "outline_width_unit": "MM",
  "outline_style": "dot" if dotted else "solid" if width else "no", "joinstyle": "round", "angle": angle,
  "scale_method": "diameter",
}, properties, level) }}
{% endmacro %}

{% macro line(colour, width, dash=(), properties={}) %}
{{ layer("SimpleLine", {
  "line_color": colour, "line_width": mm(width), "line_width_unit": "MM", "capstyle": "flat",
  "joinstyle": "round", "use_custom_dash": 1 if dash else 0, "customdash_unit": "MM",
  "customdash": dashes(dash),
}, properties) }}
{% endmacro %}

{% macro dashes(lengths) -%}
{% for length in lengths or (5, 2) %}{{ mm(length) }}{{ ";" if not loop.last }}{% endfor %}
{%- endmacro %}

{% macro arrowheads(name, size, fill, stroke, width, properties={}) %}
{% for placement, angle in (("firstvertex", 270), ("lastvertex", 90)) %}
{% call layer("MarkerLine", {"placement": placement, "rotate": 1, "average_angle_length": 0}) %}
<symbol type="marker" name="@{{ name }}@{{ placement }}" alpha="1">
  {{ marker("triangle", size, fill, stroke, width, properties, angle) }}
</symbol>
{% endcall %}
{% endfor %}
{% endmacro %}

{# `colour`, `size` and `opacity` are expressions, or none. `sizes` holds the shared constants.
   Markers of a higher `level` are drawn later. #}
{% macro symbol(name, s, sizes, colour=none, size=none, opacity=none, level=0) %}
{% set halo = rgba(sizes.WHITE, 0.8) %}
{% set type = {"area": "fill", "line": "line", "arrow": "line"}.get(s.shape, "marker") %}
<symbol type="{{ type }}" name="{{ name }}" alpha="{{ s.opacity if type == 'line' else 1 }}" clip_to_extent="{{ 0 if s.shape == 'arrow' else 1 }}">
  {{ by_feature({"alpha": opacity}) }}
  {% if type == "fill" %}
    {{ layer("SimpleFill", {"color": rgba(s.fill, s.opacity), "outline_style": "no"}) }}
    {{ line(rgba(s.stroke), s.width, s.dash) }}
  {% elif type == "line" %}
    {% if s.halo %}{{ line(halo, s.width + s.halo) }}{% endif %}
    {% if s.shape == "arrow" %}{{ arrowheads(name, sizes.ARROWHEAD_PX, halo, halo, s.halo) }}{% endif %}
    {{ line(rgba(s.stroke), s.width, s.dash, {"outlineColor": colour}) }}
    {% if s.shape == "arrow" %}{{ arrowheads(name, sizes.ARROWHEAD_PX, rgba(s.stroke), halo, 0, {"fillColor": colour}) }}{% endif %}
  {% else %}
    {% if s.halo %}{{ marker(s.shape, s.size, rgba(none), halo, s.width + s.halo, {"size": size}, level=level) }}{% endif %}
    {{ marker(s.shape, s.size, rgba(s.fill), rgba(s.stroke), s.width, {"outlineColor": colour, "size": size}, dotted=s.dash, level=level) }}
  {% endif %}
</symbol>
{% endmacro %}
