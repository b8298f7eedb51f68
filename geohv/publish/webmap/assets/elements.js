// Page elements. Strings go in as text nodes, so users' text is never read as markup.

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

function valueTable(pairs) {
  const rows = pairs
    .filter(([, text]) => text)
    .map(([label, text]) => element("tr", "", element("th", "", label), element("td", "", text)));
  return element("table", "values", ...rows);
}

const byId = (id) => document.getElementById(id);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
