<aliases>
  {% for column, words in aliases.items() if words %}
  <alias field="{{ column }}" name="{{ words }}"/>
  {% endfor %}
</aliases>
{% if tip %}
<mapTip>{{ tip | forceescape }}</mapTip>
{% endif %}
