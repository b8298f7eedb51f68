{% import "qgis/templates/symbols.xml" as xml %}
{% set used = overlay.used_categories %}
{% set colour = expressions.band_colour(overlay.bands) if overlay.bands else none %}
{% set size = expressions.proportion(overlay.size, xml.MM) if overlay.size else none %}
{% set opacity = expressions.proportion(overlay.opacity, 100) if overlay.opacity else none %}
{% if overlay.categories | length == 1 and not overlay.subset and not overlay.bands %}
<renderer-v2 type="singleSymbol" symbollevels="0" forceraster="0" enableorderby="0">
  <symbols>{{ xml.symbol(0, used[0].symbol, symbols, colour, size, opacity) }}</symbols>
</renderer-v2>
{% else %}
<renderer-v2 type="RuleRenderer" symbollevels="0" forceraster="0" enableorderby="0">
  <rules key="root">
    {# The entries after the categories draw nothing: they are the legend of the colours. #}
    {# A print layout runs [% %] in a label as an expression, unless a zero-width space parts it. #}
    {% for entry in overlay.legend %}
    <rule key="rule{{ loop.index0 }}" symbol="{{ loop.index0 }}" label="{{ entry.label | replace("[%", "[\u200b%") }}" filter="{{ expressions.rule_filter(entry, overlay.categories) if loop.index0 < used | length else 'false' }}"/>
    {% endfor %}
  </rules>
  <symbols>
    {% for category in used %}
    {{ xml.symbol(loop.index0, category.symbol, symbols, colour, size, opacity, category.level) }}
    {% endfor %}
    {% for key in overlay.band_keys %}
    {{ xml.symbol(used | length + loop.index0, key.symbol, symbols) }}
    {% endfor %}
  </symbols>
</renderer-v2>
{% endif %}
{% if overlay.label %}
{% set along = overlay.categories[0].symbol.shape == "line" %}
{% set contour = overlay.table == "contours" %}
{% set within = overlay.categories[0].symbol.shape == "area" %}
<labeling type="simple">
  <settings>
    <text-style isExpression="1" fieldName="{{ label }}" fontSize="{{ 7 if contour else 12 if within else 8 }}" fontSizeUnit="Point" fontWeight="50" textColor="{{ xml.rgba(palette.ink) }}" textOpacity="1" multilineHeight="1">
      <text-buffer bufferDraw="1" bufferSize="0.55" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="0.95" bufferJoinStyle="128"/>
    </text-style>
    <text-format multilineAlign="3"/>
    <placement placement="{{ 2 if along else 4 if within else 6 }}" placementFlags="{{ 9 if contour else 10 }}" dist="{{ 0 if contour else 0.8 if along else 1.4 }}" distUnits="MM" priority="{{ 2 if contour else 9 if within else 7 }}" predefinedPositionOrder="TR,TL,BR,BL,R,L"/>
    <rendering drawLabels="1" labelPerPart="{{ 1 if within else 0 }}" obstacle="{{ 0 if contour or within else 1 }}" obstacleFactor="1" minFeatureSize="{{ 40 if contour else 6 if within else 0 }}"/>
    {% if overlay.table == "stations" %}
    {# A printed sheet cannot be zoomed in, so it names all the stations that it has room for. #}
    {{ xml.by_feature({
      "Show": label_scale and "@geohv_sheet IS NOT NULL OR @map_scale <= %d" % label_scale,
      "Size": "if(coalesce(@geohv_sheet, 'station_sheets') = 'station_sheets', 8, if(@layout_pagewidth + @layout_pageheight > 600, 7, 5.5))",
      "LabelDistance": "if(@geohv_sheet = 'station_sheets' AND $id = @atlas_featureid, 2.6, 1.4)",
      "Priority": "if(@geohv_sheet = 'station_sheets' AND $id = @atlas_featureid, 10, 7)",
    }, "dd_properties") }}
    {% endif %}
  </settings>
</labeling>
{% endif %}
